"""Pictures of the CSV files that specvmm writes. This package needs only NumPy and Matplotlib."""
