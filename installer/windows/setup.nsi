; The installer, for one user. installer/package-windows defines VERSION, FILES, ICON, REMOVALS and OUTPUT.
Target amd64-unicode
Name "Evenhand"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
; The two programs are nearly the same. A dictionary that holds one of them stores the other almost for nothing.
SetCompressor /SOLID lzma
SetCompressorDictSize 64

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Evenhand"
InstallDir "$LOCALAPPDATA\Programs\Evenhand"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Evenhand"
VIAddVersionKey FileDescription "Evenhand installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "GNU GPL, version 3 or later"

!include MUI2.nsh
!include LogicLib.nsh
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\evenhand.exe"
!define MUI_PAGE_HEADER_TEXT "Licence and source"
!define MUI_PAGE_HEADER_SUBTEXT "Evenhand is free software."
!define MUI_LICENSEPAGE_TEXT_TOP " "
!define MUI_LICENSEPAGE_TEXT_BOTTOM "This text is also installed, as doc\SOURCE.txt."
!define MUI_LICENSEPAGE_BUTTON "$(^NextBtn)"
!insertmacro MUI_PAGE_LICENSE "${FILES}/doc/SOURCE.txt"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows does not let a running program be replaced or removed, so this stops before anything has changed.
!macro RequireClosed PROGRAM
    ${If} ${FileExists} "$INSTDIR\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM}" a
        ${If} ${Errors}
            MessageBox MB_OK|MB_ICONSTOP "Evenhand is running. Close it, and try again." /SD IDOK
            Abort
        ${EndIf}
        FileClose $0
    ${EndIf}
!macroend

Section
    !insertmacro RequireClosed evenhand.exe
    !insertmacro RequireClosed evenhand.com
    SetOutPath "$INSTDIR"
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    SetOutPath "$DOCUMENTS" ; The shortcut starts there, so that studies are not saved among the program's files.
    CreateShortcut "$SMPROGRAMS\Evenhand.lnk" "$INSTDIR\evenhand.exe"

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Evenhand"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\evenhand.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The Evenhand project"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

; Each installed file is removed by its name, and a folder only if it is empty. So the user's own files stay.
Section Uninstall
    !insertmacro RequireClosed evenhand.exe
    !insertmacro RequireClosed evenhand.com
    !include "${REMOVALS}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Evenhand.lnk"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
