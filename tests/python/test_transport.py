"""specvmm.transport, with functions and arrays as densities."""
import pickle
import unittest

import numpy as np
import specvmm


class Transport(unittest.TestCase):
    def test_both_maps_on_scattered_points(self):
        points = np.random.default_rng(1).uniform(0, 1, (2, 50))
        points[:, 0] = (1, 0)
        line = np.linspace(1, 2, 9)
        for target in (lambda x, y: (1 + x) * (1 + y), np.outer(line, line)):
            result = specvmm.transport(target=target, tol=1e-10)
            moved = result.map(*points)
            self.assertLess(abs(moved - (np.sqrt(1 + 3 * points) - 1)).max(), result.error_estimate)
            self.assertLess(abs(result.inverse_map(*moved) - points).max(), 1e-10)
            young = result.solution(*points) + result.inverse(*moved) - (points * moved).sum(axis=0)
            self.assertLess(abs(young).max(), 1e-12)
            for potential in (result.solution, result.inverse):
                self.assertEqual(pickle.loads(pickle.dumps(potential))(0.3, 0.6), potential(0.3, 0.6))

    def test_a_periodic_map_may_leave_the_box_and_come_back(self):
        result = specvmm.transport(source="1 + 0.5*cos(2*pi*x + 1)", periodic="x", tol=1e-9)
        x = np.linspace(-1, 2, 31)
        p, q = result.map(x, 0.3)
        self.assertLess(abs(p - x - np.sin(2 * np.pi * x + 1) / (4 * np.pi)).max(), 1e-9)
        self.assertLess(abs(result.inverse_map(p, q)[0] - x).max(), 1e-8)
