"""Runs the commands of docs/gallery.md, and keeps their pictures for that page. tools/figures runs this."""
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile

from PIL import Image

DOCS = pathlib.Path(__file__).resolve().parents[1] / "docs"
WIDTH = 900


def keep(picture: pathlib.Path, folder: pathlib.Path) -> None:
    """Small enough for a repository."""
    if picture.suffix == ".gif":
        shutil.copy(picture, folder)
        return
    image = Image.open(picture).convert("RGB")
    image.thumbnail((WIDTH, 520), Image.Resampling.LANCZOS)
    image.quantize(128, dither=Image.Dither.NONE).save(folder / picture.name, optimize=True)


def main() -> None:
    folder = pathlib.Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS / "images" / "gallery"
    folder.mkdir(parents=True, exist_ok=True)
    page = (DOCS / "gallery.md").read_text("utf-8")
    for command in re.findall(r"```sh\n(specvmm .*?)\n```", page, re.DOTALL):
        words = shlex.split(command.replace("\\\n", ""))
        with tempfile.TemporaryDirectory() as scratch:
            done = subprocess.run([os.environ["SPECVMM"], *words[1:]], cwd=scratch, capture_output=True,
                                  text=True)
            if done.returncode != 0:
                sys.exit(f"{command}\n{done.stdout}{done.stderr}")
            for picture in pathlib.Path(scratch).iterdir():
                keep(picture, folder)
                print(folder / picture.name)


if __name__ == "__main__":
    main()
