#include "src/run/side_by_side.hpp"

#include "decomposition/mpi_runtime.hpp"
#include "decomposition/rank_split.hpp"
#include "src/base/agree.hpp"
#include "yeenest/mpi.hpp"

namespace yeenest {

void work_in_groups(const Communicator& ranks, int groups, const RunOptions& options,
                    const std::function<void(const Group&)>& work) {
  RankSplit split(ranks, groups);
  const auto wants_stop = [&] { return options.stop_requested && options.stop_requested(); };
  RunOptions own = options;
  own.groups = 1;
  own.stop_requested = [&] {
    if (wants_stop()) split.raise_alarm();
    return split.is_alarmed();
  };
  std::optional<InputError> mistake;
  std::optional<std::string> failure;
  try {
    const Session session(handle_of(split.group().handle()));
    work({session_ranks(), split.index(), groups, own});
  } catch (const InputError& error) {
    mistake = error;
  } catch (const RunError& error) {
    failure = error.what();
  }
  if (mistake || failure) split.raise_alarm();
  split.wait_for_all(wants_stop);
  if (const std::optional<std::string> shared = ranks.first(failure)) throw RunError(*shared);
  agree<InputError>(ranks, [&] {
    if (mistake) throw InputError(*mistake);
  });
}

}  // namespace yeenest
