#include "core/network/spread.h"

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/probability.h"

namespace recourse {

absl::StatusOr<Spread> ParseSpread(std::string_view text) {
  constexpr size_t kMostFactors = 64;
  Spread spread;
  if (Trim(text).empty()) return spread;
  for (const std::string_view pair : Split(text, ',')) {
    const std::vector<std::string_view> parts = Split(pair, ':');
    const std::optional<double> factor = ParseNumber(parts.front());
    const std::optional<double> probability = ParseNumber(parts.back());
    if (parts.size() != 2 || !factor || !probability) {
      return Invalid("{} is not FACTOR:PROBABILITY, as in 1:0.6,1.5:0.3,3:0.1",
                     Quote(pair));
    }
    if (*factor < 0) return Invalid("the factor {} is negative", *factor);
    spread.factors.push_back(*factor);
    spread.probabilities.push_back(*probability);
  }
  if (spread.factors.size() > kMostFactors) {
    return Invalid("a spread has at most {} factors", kMostFactors);
  }
  RECOURSE_RETURN_IF_ERROR(Normalize(spread.probabilities));
  return spread;
}

}  // namespace recourse
