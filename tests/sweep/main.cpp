/// sweep SEED COUNT SECONDS [FIRST [STEP]]: the program behind tools/sweep. It prints a line for each problem
/// to standard error and the counts to standard output, and fails unless the error estimates hold.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <exception>
#include <functional>

#include "sweep/verdict.hpp"

namespace specvmm::testing {
namespace {

constexpr double most_median_overestimate = 20;

void print_line(unsigned index, const Trial& trial, const Verdict& verdict) {
  const Result& result = verdict.result;
  const char* outcome = verdict.is_wrongly_converged()       ? "WRONG"
                        : !verdict.holds_inside              ? "LOW INSIDE"
                        : verdict.is_understated()           ? "UNDERSTATED"
                        : result.status == Status::converged ? "converged"
                        : result.solution                    ? "unresolved"
                                                             : "no answer";
  fmt::print(stderr, "{:3} {:11} error {:.1e}, estimate {:.1e}, degree {}, {:.2f} s: {}{}\n", index, outcome,
             verdict.error, result.error_estimate, fmt::join(result.degree, "x"), result.seconds,
             trial.description, result.solution ? "" : ": " + result.message);
}

void print_row(const std::string& name, const std::vector<Verdict>& verdicts) {
  const auto with = [&](Status status) {
    return std::ranges::count_if(verdicts, [&](const Verdict& one) { return one.result.status == status; });
  };
  fmt::print("| {} | {} | {} | {} | {} | {} | {} | {:.1f} |\n", name, verdicts.size(),
             with(Status::converged), with(Status::unresolved),
             with(Status::failed) + with(Status::no_solution),
             std::ranges::count_if(verdicts, &Verdict::is_wrongly_converged),
             std::ranges::count_if(verdicts, &Verdict::is_understated), median_overestimate(verdicts));
}

bool sweep(unsigned seed, unsigned count, double seconds, unsigned first, unsigned step) {
  std::map<std::string, std::vector<Verdict>> groups;
  std::vector<Verdict> all;
  for (unsigned index = first; index < first + count * step; index += step) {
    Trial trial =
        std::array{random_trial, random_study,    random_singularity, random_trial,
                   random_study, random_everyday, random_sides,       random_curved}[index % 8](seed, index);
    trial.settings.max_seconds = seconds;
    all.push_back(judge(trial));
    print_line(index, trial, all.back());
    groups[trial.group].push_back(all.back());
  }
  fmt::print(
      "| group | problems | converged | unresolved | no answer | converged outside the tolerance "
      "| estimate below the error | median overestimate |\n|---|---|---|---|---|---|---|---|\n");
  for (const auto& [name, verdicts] : groups) print_row(name, verdicts);
  print_row("all", all);
  return std::ranges::none_of(all, &Verdict::is_wrongly_converged) &&
         std::ranges::none_of(all, &Verdict::is_understated) &&
         median_overestimate(all) < most_median_overestimate;
}

}  // namespace
}  // namespace specvmm::testing

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    const auto whole = [&](std::size_t k) { return static_cast<unsigned>(std::stoul(words.at(k))); };
    return specvmm::testing::sweep(whole(0), whole(1), std::stod(words.at(2)), argc > 4 ? whole(3) : 0,
                                   argc > 5 ? whole(4) : 1)
               ? 0
               : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sweep SEED COUNT SECONDS [FIRST [STEP]]: %s\n", error.what());
    return 2;
  }
}
