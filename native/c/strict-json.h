// JSON as section 2 of spec/FORMAT.md demands it.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace damn::c {

// Throws INVALID_HEADER. Strings that hold an unpaired surrogate come out changed, but stay different from each other.
nlohmann::json parseStrictJson(const std::string& text);

bool isUtf8(const std::string& text);

}  // namespace damn::c
