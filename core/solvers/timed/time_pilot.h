#pragma once

#include <optional>
#include <span>

#include "core/solvers/table/table_policy.h"
#include "core/solvers/timed/outlook.h"

namespace recourse {

// Makes one decision from a trip's tables. It leaves a trip that is beyond them
// to the steady policy.
class TimePilot final : public Pilot {
 public:
  // Both must outlive it. It notes in the clock what the next step will take.
  TimePilot(const Outlook& outlook, TripClock& clock, bool wants_alternatives)
      : outlook_(outlook),
        model_(*outlook.model),
        clock_(clock),
        wants_alternatives_(wants_alternatives) {}

  std::optional<Choice> Choose(const Sight& sight, double ahead) const override;
  void Appraise(const Sight& sight, std::span<const Move> detour,
                Decision& decision) const override;

 private:
  // One thing to do. On a tie, the lower rank leaves a free cycle sooner.
  struct Prospect {
    Choice choice;
    TimeLabel label;
    uint32_t rank = 0;
  };
  // The table that is read, and how far ahead the sight is.
  struct Vantage {
    bool appointed;
    double ahead;
  };

  template <typename Visit>
  void ForEachOutcome(const Sight& sight, const Move& move,
                      const Visit& visit) const;
  // The place, or its likeliest state.
  VertexId Here(const Sight& sight) const;
  void Land(const Sight& sight, Vantage vantage, VertexId head, double cost,
            double probability, Prospect& prospect) const;
  Prospect Going(const Sight& sight, Vantage vantage, const Move& move) const;
  Prospect Waiting(const Sight& sight, Vantage vantage) const;
  Prospect Stopping(Vantage vantage) const;
  Prospect Best(const Sight& sight, Vantage vantage) const;
  double ChanceAlong(const Sight& sight, std::span<const Move> route) const;
  Alternative Describe(const Prospect& prospect) const;

  const Outlook& outlook_;
  const TimedModel& model_;
  TripClock& clock_;
  const bool wants_alternatives_;
};

}  // namespace recourse
