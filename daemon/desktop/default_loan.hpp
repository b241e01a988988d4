#pragma once

#include <optional>

#include "config/notes.hpp"
#include "pipewire/connection.hpp"

namespace upmix::daemon {

/// An effects host plays past smart filters, straight to the default sink. So while one runs, a
/// smart upmixer borrows the default, and gives it back afterwards: after a restart too.
class DefaultLoan {
public:
    DefaultLoan();

    void update(pw::Connection& connection, bool smart);

private:
    std::optional<Notes> loan_;
};

}  // namespace upmix::daemon
