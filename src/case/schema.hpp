#pragma once

#include <string>
#include <vector>

/// The keys of a case file. The reader's checks and docs/case-reference.md both come from here.
namespace yeenest::schema {

struct Key {
  std::string name;
  std::string value;
  std::string fallback;
  std::string meaning;
};

struct Table {
  std::string id;
  std::string heading;
  std::string introduction;
  std::vector<Key> keys;
};

/// In the order of the manual.
const std::vector<Table>& tables();

const Table& table(const std::string& id);

}  // namespace yeenest::schema
