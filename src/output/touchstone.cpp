#include "src/output/touchstone.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

/// The format is ASCII, and some readers take commands from comments.
std::string comment_line(const std::string& comment) {
  std::string line;
  const std::string whole = printable(comment);
  for (std::string_view rest = whole; !rest.empty(); rest.remove_prefix(first_characters(rest, 1).size()))
    line += static_cast<unsigned char>(rest.front()) > '~' || rest.front() == '!' ? '?' : rest.front();
  return "! " + line + "\n";
}

}  // namespace

std::string touchstone(const SParameters& parameters, const std::vector<double>& references,
                       const std::vector<std::string>& comments, const std::vector<std::string>& notes) {
  const std::size_t n = parameters.ports;
  const bool is_version_2 = std::ranges::min(references) != std::ranges::max(references);
  std::string text;
  text.reserve(38 * parameters.s.size() +
               (30 * n + 64) * parameters.frequency.size());  // or it would grow by a second copy
  for (const std::string& comment : comments) text += comment_line(comment);
  text += fmt::format("{}# Hz S RI R {:.10g}\n", is_version_2 ? "[Version] 2.0\n" : "", references.front());
  if (is_version_2) {
    text += fmt::format(
        "[Number of Ports] {}\n{}[Number of Frequencies] {}\n[Reference]\n{:.10g}\n[Network Data]\n", n,
        n == 2 ? "[Two-Port Data Order] 21_12\n" : "", parameters.frequency.size(),
        fmt::join(references, " "));
  }
  for (std::size_t f = 0; f < parameters.frequency.size(); ++f) {
    text += fmt::format("{:.12g}", parameters.frequency[f]);
    // Two ports go on one line, by columns. More go by rows, with four values to a line at most.
    for (std::size_t i = 0; i < n * n; ++i) {
      const std::complex<double> value = parameters.s[f * n * n + (n == 2 ? 2 * (i % 2) + i / 2 : i)];
      const bool is_known = !std::isnan(value.real());
      text += fmt::format("{} {: .10e} {: .10e}", n > 2 && i > 0 && i % n % 4 == 0 ? "\n" : "",
                          is_known ? value.real() : 0, is_known ? value.imag() : 0);
    }
    text += '\n';
    if (!notes.empty()) text += comment_line(notes[f]);
  }
  if (is_version_2) text += "[End]\n";
  return text;
}

}  // namespace yeenest
