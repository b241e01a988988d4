#include "daemon/control.hpp"

#include <memory>
#include <utility>

#include "base/text.hpp"
#include "config/named_files.hpp"
#include "config/save.hpp"

namespace upmix::daemon {
namespace {

/// Where to look for a file that must be read before `changes` hold. Empty if there is none.
std::string file_needed_by(const Assignments& changes, const ConfigPaths& paths) {
    for (const Assignment& change : changes) {
        if (change.key() == "preset") {
            return paths.preset_folders.at(0);
        }
        if (names_equaliser_file(change)) {
            return to_text(change.value());
        }
    }
    return {};
}

/// With all that is known of it, if it has a stream now.
AppIdentity identify(const std::string& name, const std::vector<AppStatus>& apps) {
    const std::string wanted = lower_case(name);
    for (const AppStatus& app : apps) {
        if (app.id != 0 && !name.empty() &&
            (wanted == lower_case(app.name) || wanted == lower_case(app.program))) {
            return {name, wanted == lower_case(app.name) ? app.program : app.name, app.role};
        }
    }
    return {name};
}

}  // namespace

Control::Control(pw::Loop& loop, Configuration configuration, pw::Handler updated)
    : configuration_(std::move(configuration)),
      config_(loop, configuration_,
              [this] {
                  player_.revalidate_files();
                  player_.reconfigure();
              }),
      changes_(loop),
      listings_(loop),
      player_(loop, configuration_, std::move(updated)) {}

void Control::set(const Assignments& changes, Done done) {
    change(
        changes,
        [this, changes](PresetsByName presets) { configuration_.set(changes, std::move(presets)); },
        std::move(done));
}

void Control::unset(std::vector<std::string> keys, Done done) {
    change(
        {}, [this, keys = std::move(keys)](const PresetsByName&) { configuration_.unset(keys); },
        std::move(done));
}

void Control::switch_preset(const Assignment& choice, Done done) {
    change(
        {choice},
        [this, choice](PresetsByName presets) {
            configuration_.switch_preset(choice, std::move(presets));
        },
        std::move(done));
}

void Control::set_app_preset(const std::string& app, const std::string& preset, Done done) {
    const ConfigPaths& paths = configuration_.paths();
    changes_.run(
        paths.files.at(0),
        [identity = identify(app, player_.status().apps), preset, paths] {
            save_app_preset(identity, preset, paths);
        },
        [this, done = std::move(done)](const std::exception_ptr& failure) {
            if (failure) {
                done(failure);
                return;
            }
            config_.reload(done);
        });
}

void Control::reload(Done done) {
    config_.reload([this, done = std::move(done)](const std::exception_ptr& failure) {
        player_.reload_files();
        player_.reconfigure();
        done(failure);
    });
}

void Control::list_presets(PresetsListed listed) {
    const auto names = std::make_shared<std::vector<std::string>>();
    listings_.run(
        configuration_.paths().preset_folders.at(0),
        [names, paths = configuration_.paths()] { *names = preset_names(paths); },
        [names, listed = std::move(listed)](const std::exception_ptr& failure) {
            listed(failure, failure ? std::vector<std::string>{} : *names);
        });
}

void Control::change(const Assignments& named, std::function<void(PresetsByName)> edit, Done done) {
    const auto presets = std::make_shared<PresetsByName>();
    const std::string file = file_needed_by(named, configuration_.paths());
    const pw::Handler read = [presets, named, paths = configuration_.paths()] {
        check_equalisers(named);
        *presets = load_presets(named, paths);
    };
    const auto apply = [this, presets, edit = std::move(edit),
                        done = std::move(done)](std::exception_ptr failure) {
        if (!failure) {
            try {
                edit(std::move(*presets));
                player_.reconfigure();
            } catch (const std::exception&) {
                failure = std::current_exception();
            }
        }
        done(failure);
    };
    changes_.run(file, file.empty() ? nullptr : read, apply);
}

}  // namespace upmix::daemon
