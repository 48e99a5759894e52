#pragma once

namespace yeenest::cli {

/// From now on SIGUSR1, SIGINT and SIGTERM only ask for a stop. A second SIGINT or SIGTERM kills as usual.
void catch_stop_signals();

/// SIGUSR1 alone, which may come while a job is still being set up.
void catch_checkpoint_signal();

bool stop_requested();

}  // namespace yeenest::cli
