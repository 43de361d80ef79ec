"""Tables of points with labels and units."""
from scan_helpers import BOWL, ScanTest


class Labels(ScanTest):
    def scan(self, text, more=""):
        self.write("p.csv", text)
        result = self.result(f"{BOWL} --table p.csv --out s.csv --overwrite {more}")
        rows = self.rows("s.csv")
        self.assertEqual([round(float(row["u(1 1)"]), 6) for row in rows], [2, 3.5], text)
        return rows, " ".join(result["warnings"])

    def test_labels_are_copied_whatever_the_layout(self):
        for text in ("name,a,note\nfirst,1,\nsecond,2.5,x\n", "a;name;note\n1;first\n2,5;second;x\n",
                     "name a note\nfirst 1 y\nsecond 2.5 x\n", "# name a note\nfirst 1 y\nsecond 2.5 x\n",
                     "Runs, 2026\n\n,name,note,A (m)\n0,first,y,1\n1,second,x,2.5\n"):
            rows, warnings = self.scan(text)
            self.assertEqual(([row["name"] for row in rows], rows[1]["note"], warnings),
                             (["first", "second"], "x", ""))

    def test_a_row_of_units(self):
        for text in "a\nm\n1\n2.5\n", "a,eps\n1/m,-\n1,0.1\n2.5,0.1\n", "name,a\n,[mm]\nA,1\nB,2.5\n":
            self.assertIn("line 2 of the table is taken for units", self.scan(text)[1])

    def test_numbers_as_labels_get_a_warning_and_stay_as_written(self):
        rows, warnings = self.scan("run,a,status\n007,1,new\n1.50,2.5,old\n")
        self.assertIn("no parameter 'run'", warnings)
        self.assertEqual([(row["run"], row["table_status"]) for row in rows],
                         [("007", "new"), ("1.50", "old")])

    def test_labels_name_files_and_belong_to_the_scan(self):
        self.scan("name,a\nx/{a},1\ny,2.5\n", "--grid 2 --grids 'u-{name}.csv'")
        self.assertLessEqual({"u-x_{a}.csv", "u-y.csv"}, set(self.files()))
        self.scan("name,a\nx,1\ny,2.5\n")
        self.write("p.csv", "name,a\ny,1\nx,2.5\n")
        self.assert_refused(f"{BOWL} --table p.csv --out s.csv --resume", "labels")

    def test_a_total_is_no_point(self):
        self.write("p.csv", "name,a\nx,1\ny,2.5\nTotal,3.5\n")
        self.assert_refused(f"{BOWL} --table p.csv", "p.csv:4: this row looks like a total")
        for text in "name,a\nx,1\ny,2.5\nz,3.5\n", "name,a\nx,1\ny,2.5\ntotal,3\n":
            self.write("p.csv", text)
            self.assertEqual(self.result(f"{BOWL} --table p.csv")["points"], 3)

    def test_slips_are_not_taken_for_labels_or_units(self):
        for text, phrase in [("a,epsilon\n1,0.1\n", "Did you mean 'eps'"), ("a,esp\n1,0.1\n", "'eps'"),
                             ("name,a\nA,0.5x\nB,1\n", "p.csv:2"), ("a\nm\nm\n1\n", "p.csv:3"),
                             ("name,a\nA,\nB,1\n", "p.csv:2"), ("name,a\nA,NA\nB,1\n", "p.csv:2"),
                             ("name,a\nC,0.5x\nB,1\n", "p.csv:2"), ("name,a\nC,\nB,1\n", "p.csv:2"),
                             ("name,a\nC,NA\nB,1\n", "p.csv:2"), ("name,a\nA,NA\n2,1\n", "p.csv:1"),
                             ("a,eps\nn/a,0.1\n1,0.1\n", "p.csv:2: 'n/a' is not a number"),
                             ("name,a\nA,1\nB,oops\n", "p.csv:3"), ("name,a\nA,1\nB,2,5\n", "p.csv:3")]:
            self.write("p.csv", text)
            self.assert_refused(f"{BOWL} --table p.csv", phrase)
