// The cases in tests/data/cases: networks with queries and known answers.
#pragma once

#include <nlohmann/json.hpp>
#include <ostream>
#include <string>
#include <vector>

#include "core/policy/spec.h"

namespace recourse::test {

struct Case {
  std::string name;
  std::string network;    // The text of a network file.
  nlohmann::json query;   // The flags of `solve`, with "_" for "-".
  nlohmann::json expect;  // The fields that `solve --json` must give.
};

// In order of file and line.
const std::vector<Case>& AllCases();

// Those that a solver answers with values.
std::vector<Case> SupportedCases();

// Those that it answers with a chance.
std::vector<Case> DeadlineCases();

// Throws where there is none of that name.
const Case& CaseNamed(const std::string& name);

// The query of a supported case.
PolicySpec SpecOf(const Case& c);

// A JSON number, or the string "Infinity".
double NumberOf(const nlohmann::json& json);

// Whether they are equal, or within 1e-6 × max(1, |expected|).
bool Agrees(double actual, double expected);

// The case's name in the letters that GoogleTest allows.
std::string TestNameOf(const Case& c);

inline void PrintTo(const Case& c, std::ostream* out) { *out << c.name; }

}  // namespace recourse::test
