// What the reader of a format is given.
#pragma once

#include <functional>
#include <initializer_list>
#include <string>

#include "core/formats/import.h"

namespace recourse {

struct Importer {
  const ImportOptions& options;
  // Empty where the bytes are not a file of this machine, so that nothing
  // beside them may be read.
  std::string path;
  NetworkBuilder& builder;

  // The first file beside this one that has one of the names, in any letter
  // case and perhaps with ".gz". Empty if there is none.
  std::string Beside(std::initializer_list<std::string> names) const;
  // In lower case, and without ".gz".
  std::string FileName() const;

  // Errors name the file.
  absl::Status Read(const std::string& other,
                    const std::function<absl::Status(TextReader&)>& read) const;
};

// Whether the options' vehicle is among `uses`, a list such as "walk;bike".
bool Allows(std::string_view uses, const ImportOptions& options);

}  // namespace recourse
