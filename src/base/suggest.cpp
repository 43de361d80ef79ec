#include "base/suggest.hpp"
#include "base/ascii.hpp"

#include <algorithm>

namespace specvmm {
namespace {

/// Edits (insert, delete, replace, swap neighbours) between two words, ignoring letter case.
std::size_t distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return ascii_lower(a[i - 1]) == ascii_lower(b[j - 1]);
  };
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      d[i][j] = std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.size()][b.size()];
}

}  // namespace

std::string suggestion(std::string_view word, const std::vector<std::string>& names) {
  constexpr std::size_t longest_word = 100;
  constexpr std::size_t most_names = 3;
  if (word.empty() || word.size() > longest_word) return "";
  std::size_t best = (word.size() + 1) / 3;
  std::vector<std::string> nearest;
  for (const std::string& name : names) {
    std::size_t edits = distance(word, name);
    if (word.size() >= 3 && name.starts_with(word)) edits = std::min<std::size_t>(edits, 1);
    if (edits < best) nearest.clear();
    best = std::min(best, edits);
    if (edits == best && nearest.size() < most_names) nearest.push_back(name);
  }
  std::string text;
  for (const std::string& name : nearest) text += (text.empty() ? " Did you mean '" : " or '") + name + "'";
  return text.empty() ? text : text + "?";
}

}  // namespace specvmm
