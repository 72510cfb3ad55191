"""The code of a Colab notebook's first cell. It runs before teachkit is there, so it uses Python alone."""


def install_teachkit(wheel_url: str, ready: str, failed: str) -> None:
    """Install the wheel and the libraries that are missing. Whatever is installed stays as it is."""
    import importlib
    import re
    import subprocess
    import sys
    import tempfile
    from importlib import metadata
    from pathlib import Path

    class NotInstalled(Exception):
        def _render_traceback_(self) -> list[str]:  # IPython shows this in place of the code
            return list(self.args)

    def name(requirement: str) -> str:
        return re.sub(r"[_.]", "-", re.split(r"[^\w.-]", requirement)[0]).lower()

    def installed() -> dict[str, str]:
        importlib.invalidate_caches()
        # Of two copies, the first on the path is the one in use.
        return {name(one.name): one.version for one in [*metadata.distributions()][::-1] if one.name}

    def pip(*arguments: str) -> None:
        command = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        run = subprocess.run([*command, *arguments], capture_output=True, text=True, errors="replace")
        if run.returncode:
            raise NotInstalled(failed, "", *run.stderr.strip().splitlines()[-2:])

    if "teachkit" not in installed():
        pip("--no-deps", "--retries", "2", wheel_url)
    present = installed()
    for_own_server = ("jupyterlab", "jupyter-server", "voila")
    missing = [
        one
        for one in metadata.requires("teachkit") or []
        if "extra ==" not in one and name(one) not in present and not name(one).startswith(for_own_server)
    ]
    if missing:
        with tempfile.TemporaryDirectory() as folder:
            kept = Path(folder, "kept.txt")
            kept.write_text("".join(f"{one}==={version}\n" for one, version in present.items()))
            pip("--constraint", str(kept), *missing)
        importlib.invalidate_caches()
    print(ready)
