#include "src/cli/signals.hpp"

#include <csignal>

namespace yeenest::cli {
namespace {

volatile std::sig_atomic_t is_requested = 0;

void install(int signal, unsigned flags) {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { is_requested = 1; };
  action.sa_flags = static_cast<int>(SA_RESTART | flags);
  sigaction(signal, &action, nullptr);
}

}  // namespace

void catch_checkpoint_signal() {
  install(SIGUSR1, 0);
  // A file past its size limit is then an error like a full disk, and not a sudden death.
  std::signal(SIGXFSZ, SIG_IGN);
}

void catch_stop_signals() {
  install(SIGINT, SA_RESETHAND);
  install(SIGTERM, SA_RESETHAND);
}

bool stop_requested() { return is_requested != 0; }

}  // namespace yeenest::cli
