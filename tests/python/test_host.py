"""The package in a process that exits, ignores its children, or has a locale."""
import os
import pathlib
import subprocess
import sys

from package_helpers import PackageTest

DAEMONS = """
import threading, time
def forever(job):
    def repeat():
        while True:
            job()
            started.release()
    threading.Thread(target=repeat, daemon=True).start()
    started.acquire()
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
started = threading.Semaphore(0)
forever(lambda: specvmm.scan(case="test2", f=lambda x, y: 1 + x, vary={"eps": [0.1, 0.2]}, tol=0.01, jobs=2))
forever(lambda: specvmm.solve(case="test2", f=lambda x, y: time.sleep(0.001) or 1, tol=0.01))
forever(lambda: specvmm.solve(case="gauss", progress=lambda now: time.sleep(0.001)))
sys.keeps_python_shutting_down = Slow()
"""
IGNORING = """
import signal
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
try:
    specvmm.solve(case="test2", out="u.png")
except specvmm.FileError as error:
    print(error)
"""
GERMAN = """
import locale
locale.setlocale(locale.LC_ALL, "de_DE")
assert locale.localeconv()["decimal_point"] == ","
"""
WRITES = """
for out in "u.pvd", "u.csv", "u.npz":
    specvmm.evolve(pde="0.5*lap", initial="sin(pi*x)*sin(pi*y)", eps=0, times="0.25,0.5", grid=3, out=out)
specvmm.sample("u.npz", grid=3, out="again.pvd")
specvmm.evolve(pde="0.5*lap", initial="sin(pi*x)*sin(pi*y)", eps=0, T=0.25, grid=3, out="one.vtr")
"""


class Host(PackageTest):
    def run_script(self, script, folder=".", **environment):
        done = subprocess.run([sys.executable, "-W", "ignore", "-c", "import specvmm, sys\n" + script],
                              cwd=folder, env=os.environ | environment, capture_output=True, text=True,
                              timeout=120)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_daemon_threads_may_be_solving_at_exit(self):
        for _ in range(3):
            self.run_script(DAEMONS)

    def test_a_failed_picture_is_noticed_with_sigchld_ignored(self):
        picture, python = pathlib.Path("u.png"), pathlib.Path("python").absolute()
        for drawing, said, kept in ("echo broken >&2; exit 1", "broken", "old"), ("echo new", "", "new\n"):
            picture.write_text("old")
            python.write_text(f'#!/bin/sh\ncase "$*" in *--out*) {drawing};; esac\n')
            python.chmod(0o755)
            self.assertIn(said, self.run_script(IGNORING, SPECVMM_PYTHON=str(python)))
            self.assertEqual(picture.read_text(), kept)

    def test_files_do_not_depend_on_the_locale(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"], check=True)
        written = []
        for folder, script in ("plain", WRITES), ("german", GERMAN + WRITES):
            os.mkdir(folder)
            self.run_script(script, folder, LOCPATH=os.getcwd())
            written.append({path.name: path.read_bytes() for path in pathlib.Path(folder).iterdir()
                            if path.suffix != ".npz"})
        self.assertEqual(*written)
        self.assertIn(b'timestep="0.25"', written[1]["again.pvd"])
