#!/bin/sh
# Puts shuntbench in this user's menu and path, and lets it open .shunt files. The folder stays where it is.
# `install.sh --remove` undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
link=$HOME/.local/bin/shuntbench
entry=$data/applications/shuntbench.desktop
kind=$data/mime/packages/shuntbench.xml
icon=$data/icons/hicolor/scalable/apps/shuntbench.svg

if [ -e "$link" ] && [ ! -L "$link" ]; then
  echo "$link belongs to another installation of shuntbench; remove that first." >&2
  exit 1
fi
if [ "${1:-}" = --remove ]; then
  rm -f "$link" "$entry" "$kind" "$icon"
  echo "shuntbench is out of the menu. You may delete $here."
else
  for file in "$link" "$entry" "$kind" "$icon"; do mkdir -p "$(dirname "$file")"; done
  ln -sf "$here/shuntbench" "$link"
  cp "$here/shuntbench.xml" "$kind"
  cp "$here/shuntbench.svg" "$icon"
  # The program is not on the desktop's path.
  { grep -v '^Exec=' "$here/shuntbench.desktop"; printf 'Exec="%s" %%f\n' "$here/shuntbench-window"; } >"$entry"
  echo "shuntbench is in the menu, and opens .shunt files."
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime" || true; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications" || true; fi
