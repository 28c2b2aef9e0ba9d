; Inno Setup's recipe, which build.py runs if `iscc` is on the path. It has never been tried.
[Setup]
AppName=shuntbench
AppVersion={#Version}
DefaultDirName={autopf}\shuntbench
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
LicenseFile=..\..\LICENSE

[Files]
Source: "..\..\dist\shuntbench\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\shuntbench"; Filename: "{app}\shuntbench-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.shunt"; ValueType: string; ValueData: "shuntbench.project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\shuntbench.project"; ValueType: string; ValueData: "Shunt plan"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\shuntbench.project\DefaultIcon"; ValueType: string; ValueData: "{app}\shuntbench-window.exe,0"
Root: HKA; Subkey: "Software\Classes\shuntbench.project\shell\open\command"; ValueType: string; ValueData: """{app}\shuntbench-window.exe"" ""%1"""
