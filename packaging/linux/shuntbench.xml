<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-shuntbench-project">
    <comment>Shunt plan</comment>
    <sub-class-of type="application/json"/>
    <icon name="shuntbench"/>
    <glob pattern="*.shunt"/>
  </mime-type>
</mime-info>
