#include "python/interpreter.hpp"

#include <unistd.h>

namespace specvmm::python {
namespace {

/// Whether this is the thread that is shutting Python down, which alone may still use it.
thread_local bool is_shutting_down = false;

[[noreturn]] void sleep_for_good() {
  while (true) ::pause();
}

/// `step` is a C function of Python's, so it either returns or unwinds because the thread is being ended.
template <class Step>
void or_sleep(const Step& step) {
  struct Guard {
    bool has_returned = false;
    ~Guard() {
      if (!has_returned) sleep_for_good();
    }
  } guard;
  step();
  guard.has_returned = true;
}

}  // namespace

void without_gil(const std::function<void()>& work) {
  is_shutting_down = Py_IsInitialized() == 0;
  struct Released {
    PyThreadState* state = PyEval_SaveThread();
    ~Released() {
      or_sleep([this] { PyEval_RestoreThread(state); });
    }
  } const released;
  work();
}

void with_gil(const std::function<void()>& work) {
  if (Py_IsInitialized() == 0 && !is_shutting_down) sleep_for_good();
  struct Held {
    PyGILState_STATE state{};
    ~Held() {
      or_sleep([this] { PyGILState_Release(state); });
    }
  } held;
  or_sleep([&] { held.state = PyGILState_Ensure(); });
  try {
    work();
  } catch (const std::exception&) {
    throw Raised{std::current_exception()};
  }
}

pybind11::object call(pybind11::handle callable, const pybind11::tuple& arguments) {
  PyObject* result = nullptr;
  or_sleep([&] { result = PyObject_CallObject(callable.ptr(), arguments.ptr()); });
  if (result == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(result);
}

}  // namespace specvmm::python
