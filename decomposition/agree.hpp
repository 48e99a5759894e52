#pragma once

#include "decomposition/communicator.hpp"

namespace yeenest {

/// Does work that may fail on some ranks only, and throws the first such Error on all of them.
template <class Error, class Work>
void agree(const Communicator& ranks, Work&& work) {
  std::optional<std::string> failure;
  try {
    work();
  } catch (const Error& error) {
    failure = error.what();
  }
  if (const auto first = ranks.first(failure)) throw Error(*first);
}

/// The same for work that only the root does.
template <class Error, class Work>
void agree_on_root(const Communicator& ranks, Work&& work) {
  agree<Error>(ranks, [&] {
    if (ranks.is_root()) work();
  });
}

}  // namespace yeenest
