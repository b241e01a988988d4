#include "cli/eq/download.hpp"

#include <curl/curl.h>
#include <dlfcn.h>
#include <fmt/format.h>

#include <array>
#include <memory>
#include <stdexcept>

#include "base/text.hpp"

namespace upmix::cli {
namespace {

constexpr long most_redirects = 5;
constexpr long http_ok = 200;

/// libcurl brings some thirty libraries, which no other command should have to load. It is the
/// system's own in the bundle too, as only that knows the system's certificates and gets its fixes.
class Curl {
    template <typename Function>
    [[nodiscard]] Function* find(const char* name) const {
        void* symbol = library_ != nullptr ? dlsym(library_, name) : nullptr;
        if (symbol == nullptr) {
            throw std::runtime_error(fmt::format("downloading needs libcurl: {}", dlerror()));
        }
        return reinterpret_cast<Function*>(symbol);
    }

    void* library_ = dlopen("libcurl.so.4", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);

public:
    decltype(&curl_easy_init) init = find<decltype(curl_easy_init)>("curl_easy_init");
    decltype(&curl_easy_setopt) set = find<decltype(curl_easy_setopt)>("curl_easy_setopt");
    decltype(&curl_easy_perform) perform = find<decltype(curl_easy_perform)>("curl_easy_perform");
    decltype(&curl_easy_getinfo) get = find<decltype(curl_easy_getinfo)>("curl_easy_getinfo");
    decltype(&curl_easy_cleanup) cleanup = find<decltype(curl_easy_cleanup)>("curl_easy_cleanup");
};

struct Transfer {
    DownloadLimits limits;
    std::string body{};
    std::array<char, CURL_ERROR_SIZE> error{};

    /// To take fewer bytes than were given ends the transfer.
    static std::size_t receive(char* bytes, std::size_t /*one*/, std::size_t count, void* self) {
        Transfer& transfer = *static_cast<Transfer*>(self);
        if (count > transfer.limits.bytes - transfer.body.size()) {
            return 0;
        }
        transfer.body.append(bytes, count);
        return count;
    }

    [[nodiscard]] std::string cause_of(CURLcode result) const {
        switch (result) {
            case CURLE_COULDNT_RESOLVE_HOST:
            case CURLE_COULDNT_RESOLVE_PROXY:
            case CURLE_COULDNT_CONNECT:
                return fmt::format("the server cannot be reached; is this computer offline? ({})",
                                   error.data());
            case CURLE_OPERATION_TIMEDOUT:
                return fmt::format("it did not arrive within {:g} s",
                                   std::chrono::duration<double>(limits.time).count());
            case CURLE_WRITE_ERROR:
                return fmt::format("it passes the limit of {} KiB", limits.bytes >> 10);
            default:
                return error.data();
        }
    }
};

}  // namespace

std::string download(const std::string& url, const DownloadLimits& limits) {
    static const Curl curl;
    const auto failure = [&url](const std::string& cause) {
        return std::runtime_error(fmt::format("cannot fetch {}: {}", url, cause));
    };
    Transfer transfer{limits};
    const std::unique_ptr<CURL, decltype(curl.cleanup)> handle(curl.init(), curl.cleanup);
    const auto set = [&](CURLoption option, auto value) {
        if (!handle || curl.set(handle.get(), option, value) != CURLE_OK) {
            throw failure("it needs libcurl 7.85 or later");
        }
    };
    set(CURLOPT_ERRORBUFFER, transfer.error.data());
    set(CURLOPT_URL, url.c_str());
    // No redirect leads to a file, or away from TLS.
    set(CURLOPT_PROTOCOLS_STR, lower_case(url).starts_with("https:") ? "https" : "http,https");
    set(CURLOPT_FOLLOWLOCATION, 1L);
    set(CURLOPT_MAXREDIRS, most_redirects);
    set(CURLOPT_TIMEOUT_MS, static_cast<long>(limits.time.count()));
    set(CURLOPT_ACCEPT_ENCODING, "");  // Any that it can undo.
    set(CURLOPT_USERAGENT, "upmix/" UPMIX_VERSION);
    set(CURLOPT_WRITEFUNCTION, &Transfer::receive);
    set(CURLOPT_WRITEDATA, &transfer);

    const CURLcode result = curl.perform(handle.get());
    long status = 0;
    curl.get(handle.get(), CURLINFO_RESPONSE_CODE, &status);
    if (status != http_ok && (result == CURLE_OK || result == CURLE_WRITE_ERROR)) {
        throw failure(fmt::format("the server answered with the HTTP status {}", status));
    }
    if (result != CURLE_OK) {
        throw failure(transfer.cause_of(result));
    }
    return std::move(transfer.body);
}

}  // namespace upmix::cli
