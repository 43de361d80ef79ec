/// Crossing between Python and the library. As Python exits, it ends any other thread that asks for the GIL
/// by unwinding its stack, which C++ does not survive. Here such a thread sleeps instead, until the process
/// ends.
#pragma once

#include <pybind11/pybind11.h>

#include <exception>
#include <functional>

namespace specvmm::python {

/// Carries a Python exception through the commands, which would take a std::exception for a fault of theirs.
struct Raised {
  std::exception_ptr error;
};

/// From a thread that has the GIL.
void without_gil(const std::function<void()>& work);

/// From any thread. Throws Raised for what `work` throws.
void with_gil(const std::function<void()>& work);

/// Calls Python code, during which other threads get the GIL.
pybind11::object call(pybind11::handle callable, const pybind11::tuple& arguments);

}  // namespace specvmm::python
