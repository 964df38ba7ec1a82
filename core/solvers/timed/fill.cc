#include "core/solvers/timed/fill.h"

#include <algorithm>
#include <array>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/policy/clock.h"
#include "core/solvers/timed/descending.h"
#include "core/solvers/timed/free_cycle.h"

namespace recourse {
namespace {

// For each vertex, the most steps that a trip from the table's origin can have
// left there.
IdVector<VertexId, int32_t> MostLeft(const TimeTable& table, int32_t steps) {
  const TimedModel& model = table.model();
  const TimeTable::Frame& frame = table.frame();
  const OptionGraph& options = model.own().layout().graph();
  const bool anywhere = frame.origin == kNo<NodeId> || frame.tick;
  IdVector<VertexId, int32_t> most(options.size(), anywhere ? steps : -1);
  if (anywhere) return most;
  VertexHeap heap(most.size());
  most[Places::Start(frame.origin)] = steps;
  heap.Offer(Places::Start(frame.origin), -steps);
  while (!heap.empty()) {
    const VertexId vertex = heap.Pop().vertex;
    for (const Way& way : frame.steady->graph.ways(vertex)) {
      const int32_t left =
          most[vertex] - frame.steady->graph.fares(way)[0].steps;
      const bool barred =
          model.restricts_arcs() && !options.is_chance(vertex) &&
          std::ranges::count(frame.steady->arcs[options.place_of(vertex)],
                             way.arc) == 0;
      if (barred || left <= most[way.head] ||
          left < model.least_steps(way.head))
        continue;
      most[way.head] = left;
      heap.Offer(way.head, -left);
    }
  }
  return most;
}

class Filler {
 public:
  Filler(TimeTable& table, int32_t steps, const Progress& progress)
      : table_(table),
        model_(table.model()),
        order_(model_.order()),
        steps_(steps),
        progress_(progress),
        backup_(table, steps),
        cycles_(table, backup_),
        ends_(
            model_.own().layout().places().AllAt(model_.target().destination)),
        may_finish_(!table.frame().tick && !model_.spec().earliest) {}

  absl::Status Run() {
    if (!table_.frame().appointed && model_.restricts_arcs()) {
      FillByPasses();
    } else {
      FillByGroups();
    }
    for (const VertexId vertex : model_.own().labels.ids())
      table_.Close(vertex);
    return status_;
  }

 private:
  // Labelling all vertices at one time after another misses the cache at every
  // label. So times are taken in blocks, in which a group that no quick way
  // ties to the rest is labelled at all of them in a row; and so on within the
  // groups.
  static constexpr auto kBlocks = std::to_array<int32_t>({32, 8, 4, 2, 1});

  // A group of one time, and the times at which it may need labels.
  struct Task {
    std::array<GroupId, kBlocks.size()> groups;  // For each size of block.
    VertexId alone;                              // kNo for a cycle.
    int32_t first;
    int32_t last;
  };

  void FillByPasses() {
    DescendingPass pass(table_, backup_);
    for (int32_t left = 1; left <= steps_ && status_.ok(); ++left) {
      backup_.MoveTo(left);
      pass.Run();
      Report(left, 4 * model_.own().graph.size());
    }
  }

  void FillByGroups() {
    std::vector<Task> waiting = LastToStartFirst();
    std::vector<Task> active;
    for (int32_t begin = 0; begin <= steps_ && status_.ok();
         begin += kBlocks[0]) {
      const int32_t end = std::min(begin + kBlocks[0], steps_ + 1);
      const auto known = std::ssize(active);
      for (; !waiting.empty() && waiting.back().first < end;
           waiting.pop_back()) {
        const Task& task = active.emplace_back(waiting.back());
        for (const VertexId vertex : MembersOf(task))
          table_.Open(vertex, task.last - task.first + 1);
      }
      std::ranges::inplace_merge(active, active.begin() + known, {},
                                 &Task::groups);
      for (int32_t left = begin; table_.frame().appointed && left < end; ++left)
        LabelEnds(left);
      LabelBlock(active, 0, begin, end);
      std::erase_if(active, [&](const Task& task) {
        if (task.last >= end) return false;
        for (const VertexId vertex : MembersOf(task)) table_.Close(vertex);
        return true;
      });
    }
  }

  std::span<const VertexId> MembersOf(const Task& task) const {
    return order_.members(task.groups.back());
  }

  std::vector<Task> LastToStartFirst() const {
    const IdVector<VertexId, int32_t> most = MostLeft(table_, steps_);
    std::vector<Task> tasks;
    for (const GroupId group : order_.groups()) {
      const VertexId vertex = order_.members(group)[0];
      if (model_.target().IsEnd(vertex) ||
          model_.own().layout().places().IsGate(vertex))
        continue;
      Task task = {{},
                   order_.is_cycle(group) ? kNo<VertexId> : vertex,
                   table_.frame().appointed ? model_.least_steps(vertex) : 1,
                   -1};
      task.groups.back() = group;
      for (const VertexId member : order_.members(group))
        task.last = std::max(task.last, most[member]);
      if (task.first <= task.last) tasks.push_back(task);
    }
    // A few tasks stay in the cache anyway.
    constexpr size_t kFew = 500;
    for (size_t level = 0; tasks.size() > kFew && level + 1 < kBlocks.size();
         ++level) {
      const Grouping grouping(model_.periods(), kBlocks[level]);
      for (Task& task : tasks)
        task.groups[level] = grouping.group(MembersOf(task)[0]);
    }
    std::ranges::sort(tasks, std::greater(), [](const Task& task) {
      return std::pair(task.first / kBlocks[0], task.groups);
    });
    return tasks;
  }

  // The times are one block of this level.
  void LabelBlock(std::span<Task> tasks, size_t level, int32_t begin,
                  int32_t end) {
    while (!tasks.empty() && status_.ok()) {
      size_t size = 1;
      while (size < tasks.size() &&
             tasks[size].groups[level] == tasks[0].groups[level])
        ++size;
      if (size == 1) LabelTimes(tasks[0], begin, end);
      for (int32_t from = begin; size > 1 && from < end;
           from += kBlocks[level + 1])
        LabelBlock(tasks.first(size), level + 1, from,
                   std::min(from + kBlocks[level + 1], end));
      tasks = tasks.subspan(size);
    }
  }

  void LabelTimes(Task& task, int32_t begin, int32_t end) {
    for (int32_t left = std::max(begin, task.first);
         left < end && left <= task.last; ++left) {
      backup_.MoveTo(left);
      if (task.alone == kNo<VertexId> ? LabelCycle(task)
                                      : LabelAlone(task.alone))
        task.last = left;
    }
    Report(begin, end - begin);
  }

  void LabelEnds(int32_t left) {
    const Decision arrival =
        Arrival(model_.spec(), {std::max(0.0, model_.spec().appointment() -
                                                  left * model_.grid().step)});
    for (const VertexId end : ends_)
      table_.Set(end, left,
                 {arrival.on_time.value_or(0), arrival.expected_cost});
  }

  // These two return whether more time can change none of the labels.
  bool LabelAlone(VertexId vertex) {
    const TimeLabel label = backup_.Evaluate(vertex);
    table_.Set(vertex, backup_.left(), label);
    return IsFinal(vertex, label);
  }

  bool LabelCycle(const Task& task) {
    status_.Update(cycles_.Solve(task.groups.back()));
    work_ += 8 * MembersOf(task).size();
    return !status_.ok() ||
           std::ranges::all_of(MembersOf(task), [&](VertexId vertex) {
             return IsFinal(vertex, table_.At(vertex, backup_.left()));
           });
  }

  // Sure to be on time, at the cost of a trip that has all the time it wants.
  bool IsFinal(VertexId vertex, const TimeLabel& label) const {
    return may_finish_ && label.on_time >= 1 - kLabelTie &&
           (table_.aim() == Aim::kChance ||
            label.cost <=
                table_.frame().steady->labels[vertex].cost * (1 + 1e-9));
  }

  void Report(int32_t left, size_t work) {
    constexpr size_t kMostLabels = 60'000'000;  // About a gigabyte.
    constexpr size_t kBetweenReports = 1U << 15;
    work_ += work;
    if (work_ < kBetweenReports) return;
    work_ = 0;
    reached_ = std::max(reached_, left);
    status_.Update(progress_.Report(reached_ / (steps_ + 1.0)));
    if (table_.label_count() <= kMostLabels) return;
    status_.Update(
        Exhausted("a table in steps of {} would hold over {} labels; give a "
                  "larger time step",
                  FormatNumber(model_.grid().step), kMostLabels));
  }

  TimeTable& table_;
  const TimedModel& model_;
  const Grouping& order_;
  const int32_t steps_;
  const Progress& progress_;
  TimedBackup backup_;
  FreeCycleSolver cycles_;
  const std::vector<VertexId> ends_;
  const bool may_finish_;
  size_t work_ = 0;
  int32_t reached_ = 0;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const TimeTable>> FillTable(
    TimeTable::Frame frame, int32_t steps, const Progress& progress) {
  auto table = std::make_shared<TimeTable>(std::move(frame));
  RECOURSE_RETURN_IF_ERROR(Filler(*table, steps, progress).Run());
  return table;
}

}  // namespace recourse
