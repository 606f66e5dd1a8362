# PyInstaller's recipe for all three systems. Run it through installers/build.py.
import os
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH).parent))
from installers.notices import write_notices
from installers.product import ICONS, INSTALLERS, NAME, NOTICES, ROOT, VERSION, WINDOWS_OWN_LIBRARIES

# Panels and commands are loaded by name, which PyInstaller cannot follow.
modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in (ROOT / "emgsynergy_gui").rglob("*.py")
    if path.name != "__main__.py"
]
UNUSED_QT = "Concurrent DBus Designer Help Network Qml Quick QuickControls2 QuickWidgets Sql UiTools Xml"
UNUSED_MODULES = (
    "IPython PyQt5 PyQt6 _tkinter curses ezc3d hypothesis mypy pygments pytest readline rich setuptools "
    "tkinter"
)
UNUSED_FILES = re.compile(
    r"/(tests|sample_data)/|^(sklearn|statsmodels)/datasets/|^PySide6/(Qt/)?(translations|qml)/|opengl32sw"
    r"|/plugins/(egldeviceintegrations|generic|networkinformation|tls)/"
    r"|libq(gtk3|eglfs|linuxfb|minimalegl|vkkhrdisplay|vnc)\.|qpdf|[Vv]irtual[Kk]eyboard"
    r"|_bundled/docs/developer/|^pyqtgraph/examples/"
    r"|Qt6?(Qml|Quick|Pdf|Network|EglF[Ss])"
)
# From the build system's own libraries, keep what Python needs and what a desktop may lack.
KEPT_SYSTEM_LIBRARIES = "bz2 crypto expat ffi lzma mpdec sqlite3 ssl uuid".split()
KEPT_SYSTEM_LIBRARIES += [f"xcb-{part}" for part in "cursor icccm image keysyms render-util util".split()]

analysis = Analysis(
    [str(INSTALLERS / "entry.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / name), f"emgsynergy_gui/_bundled/{name}") for name in ("resources", "docs")],
    hiddenimports=modules,
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    excludes=UNUSED_MODULES.split() + [f"PySide6.Qt{name}" for name in UNUSED_QT.split()],
)
if sys.platform == "linux":
    analysis.exclude_system_libraries([f"lib{name}.so*" for name in KEPT_SYSTEM_LIBRARIES])
binaries, datas = (
    [
        entry
        for entry in entries
        if not any(unwanted.search(Path(entry[0]).as_posix()) for unwanted in (UNUSED_FILES, WINDOWS_OWN_LIBRARIES))
    ]
    for entries in (analysis.binaries, analysis.datas)
)

notices = Path(workpath, NOTICES)
write_notices(notices, [name for name, _, _ in analysis.pure], [source for _, source, _ in binaries])
datas += [(NOTICES, str(notices), "DATA"), ("LICENSE", str(ROOT / "LICENSE"), "DATA")]

archive = PYZ(analysis.pure)
icon = str(ICONS / "emgsynergy.png")


def executable(name, *, console):
    return EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=None if sys.platform == "linux" else icon,
        upx=False,
        # On macOS this signs every library and the application, with the hardened runtime.
        codesign_identity=os.environ.get("EMGSYNERGY_SIGNING_IDENTITY"),
    )


# A Windows program has a console or not from the start, so the window gets an executable of its own.
executables = [executable("emgsynergy", console=sys.platform != "darwin")]
if sys.platform == "win32":
    executables.append(executable("emgsynergyw", console=False))
folder = COLLECT(*executables, binaries, datas, name="emgsynergy", upx=False)

if sys.platform == "darwin":
    project_type = "org.emgsynergy.project"
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=icon,
        bundle_identifier="org.emgsynergy.app",
        version=VERSION,
        info_plist={
            "NSHighResolutionCapable": True,
            "NSRequiresAquaSystemAppearance": False,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": f"{NAME} project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project_type],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeDescription": f"{NAME} project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["emgsyn"]},
                }
            ],
        },
    )
