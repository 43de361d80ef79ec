#include <filesystem>

#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

TEST_CASE("A scan gives a row for each point, whatever happens there") {
  const std::vector<ScanRow> rows = scan(gauss(1), {{"K"}, {{0.5}, {2}, {2.2}, {NAN}}}, settings());
  REQUIRE(rows.size() == 4);
  const Result single = solved(gauss(2));
  CHECK(std::abs(rows[1].min_u - single.min_u) <= rows[1].error_estimate + single.error_estimate);
  CHECK(rows[2].status == Status::no_solution);
  CHECK(rows[3].is_invalid);
  CHECK_THROWS_AS(scan(gauss(1), {{"K"}, {{1, 2}}}), InvalidInput);
}

TEST_CASE("A saved solution comes back bit for bit, with its description") {
  const Result result = solved(gauss(1));
  const std::string path = std::filesystem::current_path() / "saved-by-the-library.npz";
  save(path, {result.solution.value(), describe(gauss(1), result)});
  const Saved saved = load(path);
  std::filesystem::remove(path);
  CHECK(saved.solution({0.1, 0.2}) == value_at(result, {0.1, 0.2}));
  CHECK(saved.description.problem.at("set K") == "1");
  CHECK_THROWS_AS(load(path), InvalidInput);
}

}  // namespace
}  // namespace specvmm::testing
