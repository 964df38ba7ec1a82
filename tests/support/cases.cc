#include "tests/support/cases.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <set>
#include <stdexcept>

#include "tests/support/networks.h"

namespace recourse::test {
namespace {

std::vector<Case> ReadCases() {
  const std::filesystem::directory_iterator folder(RECOURSE_SOURCE_DIR
                                                   "/tests/data/cases");
  std::vector<Case> cases;
  for (const std::filesystem::path& path :
       std::set<std::filesystem::path>(begin(folder), end(folder))) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
      // Keeps the order of keys, so that the network is as it was written.
      const auto json = nlohmann::ordered_json::parse(line);
      cases.push_back({json.at("name").get<std::string>(),
                       json.at("network").dump(),
                       nlohmann::json::parse(json.at("query").dump()),
                       nlohmann::json::parse(json.at("expect").dump())});
    }
  }
  return cases;
}

}  // namespace

const std::vector<Case>& AllCases() {
  static const std::vector<Case> cases = ReadCases();
  return cases;
}

std::vector<Case> SupportedCases() {
  std::vector<Case> cases;
  std::ranges::copy_if(
      AllCases(), std::back_inserter(cases), [](const Case& c) {
        return !c.query.contains("deadline") && !c.expect.contains("error");
      });
  return cases;
}

std::vector<Case> DeadlineCases() {
  std::vector<Case> cases = AllCases();
  std::erase_if(cases,
                [](const Case& c) { return !c.query.contains("deadline"); });
  return cases;
}

const Case& CaseNamed(const std::string& name) {
  const auto found = std::ranges::find(AllCases(), name, &Case::name);
  if (found == AllCases().end()) throw std::out_of_range("no case " + name);
  return *found;
}

PolicySpec SpecOf(const Case& c) {
  PolicySpec spec = {.destination = c.query.at("to").get<std::string>()};
  if (c.query.contains("model")) {
    spec.model = Must(ParseModel(c.query.at("model").get<std::string>()));
  }
  spec.method = Must(ParseMethod(c.query.value("method", "auto")));
  if (c.query.contains("give_up_cost")) {
    spec.give_up_cost = NumberOf(c.query.at("give_up_cost"));
  }
  if (c.query.contains("deadline"))
    spec.deadline = NumberOf(c.query.at("deadline"));
  spec.restart_cost = c.query.value("restart_cost", 0.0);
  return spec;
}

double NumberOf(const nlohmann::json& json) {
  return json == "Infinity" ? kInfinity : json.get<double>();
}

bool Agrees(double actual, double expected) {
  if (std::isinf(expected)) return actual == expected;
  return std::abs(actual - expected) <=
         1e-6 * std::max(1.0, std::abs(expected));
}

std::string TestNameOf(const Case& c) {
  std::string name = c.name;
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; },
      '_');
  return name;
}

}  // namespace recourse::test
