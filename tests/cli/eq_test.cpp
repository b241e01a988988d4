#include <arpa/inet.h>
#include <doctest/doctest.h>
#include <sys/socket.h>

#include <algorithm>
#include <cstdlib>
#include <random>

#include "base/descriptor.hpp"
#include "base/input_error.hpp"
#include "cli/eq/catalogue.hpp"
#include "cli/eq/correction.hpp"
#include "cli/eq/download.hpp"
#include "engine/equaliser/file.hpp"

namespace upmix::cli {
namespace {

constexpr std::string_view sample_index =
    "# Index\nThis is a list of all equalization profiles.\n\n"
    "- [Acme HD 6500](./lab/over-ear/Acme%20HD%206500) by lab\n"
    "- [Acme HD 650 (2020)](./lab/over-ear/Acme%20HD%20650%20(2020)) by lab\r\n"
    "- [Acme HD 650](./lab/over-ear/Acme%20HD%20650) by lab\n"
    "- [Acme HD 650](./shed/Rig%2043%20over-ear/Acme%20HD%20650) by shed on Rig 43\n"
    "- [Buds](./lab/in-ear/Buds) by lab\n"
    "- [Buds+](./lab/in-ear/Buds+) by lab\n"
    "- [Zed WH-1000 [on] #2 by É](./lab/in-ear/Zed%20WH-1000%20[on]%20#2%20by%20%C3%89) by lab";

std::vector<std::string> ids_found(std::string_view query) {
    std::vector<std::string> ids;
    for (const CatalogueEntry& entry : search_catalogue(parse_catalogue(sample_index), query)) {
        ids.push_back(entry.id);
    }
    return ids;
}

const CatalogueEntry sample_entry{"../\"Acme\" $(HD)", "lab", "", "lab/over-ear/Acme"};
const std::string bass_shelf = "Filter 1: ON LSC Fc 105 Hz Gain 6.0 dB Q 0.70";

double corrected_db(const std::string& downloaded, double hz) {
    const std::string text = make_correction(sample_entry, downloaded, "URL").text;
    return response_db(parse_equaliser(text, "file").curve(layout_named("headphones"), 0),
                       std::vector{hz})[0];
}

}  // namespace

TEST_CASE("the catalogue gives each model's name, source, rig and file") {
    const std::vector<CatalogueEntry> catalogue = parse_catalogue(sample_index);
    REQUIRE(catalogue.size() == 7);
    CHECK(catalogue[1].id == "lab/over-ear/Acme HD 650 (2020)");
    CHECK(catalogue[3] ==
          CatalogueEntry{"Acme HD 650", "shed", "Rig 43", "shed/Rig 43 over-ear/Acme HD 650"});
    CHECK(catalogue[6].name == "Zed WH-1000 [on] #2 by É");
    const std::string folder = "Zed%20WH-1000%20%5Bon%5D%20%232%20by%20%C3%89";
    CHECK(catalogue[6].correction_path() ==
          "lab/in-ear/" + folder + '/' + folder + "%20ParametricEQ.txt");
}

TEST_CASE("an entry of the catalogue cannot lead out of it") {
    for (const std::string folder : {"../x", "a/%2e%2e/x", "/x", "a//x", "a/.", "a%0Ab", ""}) {
        CHECK(parse_catalogue("- [A](./" + folder + ") by lab").empty());
    }
}

TEST_CASE("whatever is done to the catalogue, its entries are safe to show") {
    std::mt19937 random(1);
    for (int round = 0; round < 300; ++round) {
        std::string index(sample_index.substr(0, random() % sample_index.size() + 1));
        for (int damage = 0; damage < 8; ++damage) {
            index[random() % index.size()] = static_cast<char>(random());
        }
        for (const CatalogueEntry& entry : parse_catalogue(index)) {
            const std::string all = entry.name + entry.credit() + entry.id;
            REQUIRE(printable(all) == all);
        }
    }
}

TEST_CASE("a search puts the closest name first, and ignores case, spaces and punctuation") {
    const std::vector<std::string> wanted{
        "lab/over-ear/Acme HD 650", "shed/Rig 43 over-ear/Acme HD 650", "lab/over-ear/Acme HD 6500",
        "lab/over-ear/Acme HD 650 (2020)"};
    CHECK(ids_found("HD 650") == wanted);
    CHECK(ids_found("hd650") == wanted);
    CHECK(ids_found("650 shed") == std::vector{wanted[1]});
    CHECK(ids_found("wh1000").size() == 1);
    CHECK(ids_found("HD 800").empty());
    CHECK(ids_found("*").empty());
}

TEST_CASE("a name chooses the first measurement of one model, and never one of several models") {
    const std::vector<CatalogueEntry> catalogue = parse_catalogue(sample_index);
    CHECK(choose_entry(catalogue, "hd 650") == catalogue[2]);
    CHECK(choose_entry(catalogue, catalogue[3].id) == catalogue[3]);
    CHECK(choose_entry(catalogue, "buds").name == "Buds");
    CHECK(choose_entry(catalogue, "buds+").name == "Buds+");
    CHECK_THROWS_WITH((void)choose_entry(catalogue, "acme"),
                      "\"acme\" could be Acme HD 6500, Acme HD 650 (2020) or Acme HD 650; "
                      "`upmix eq search` lists them");
    CHECK_THROWS_AS((void)choose_entry(catalogue, "HD 800"), std::runtime_error);
}

TEST_CASE("a correction keeps its curve and its credit, under a plain file name") {
    const std::string downloaded = "Preamp: -6.1 dB\n" + bass_shelf;
    const Correction correction = make_correction(sample_entry, downloaded, "URL");
    CHECK(correction.text ==
          "# ../\"Acme\" $(HD), measured by lab, from AutoEq\n" + downloaded + '\n');
    CHECK(correction.file_name.starts_with("____Acme_ __HD_ by lab "));
    CHECK(make_correction(sample_entry, bass_shelf, "URL").file_name != correction.file_name);
}

TEST_CASE("a correction makes nothing louder") {
    CHECK(std::abs(corrected_db("Preamp: 30 dB\n" + bass_shelf, 20)) < 0.1);
    CHECK(std::abs(corrected_db(bass_shelf, 5000) + 6) < 0.1);
    CHECK(std::abs(corrected_db("Filter: ON PK Fc 1013 Hz Gain 20 dB Q 90", 1013)) < 0.1);
}

TEST_CASE("a download that is no correction is refused, by its address") {
    for (const auto& [downloaded, cause] : std::vector<std::pair<std::string, std::string>>{
             {"", "empty"},
             {"<html>Log in</html>", "not understood"},
             {"Preamp: -3 dB", "not a list of filters"},
             {"Preamp: -90 dB\n" + bass_shelf, "lowers all of the sound by 84 dB"},
             {bass_shelf + "\nInclude: other.txt", "may not name a file"},
             {bass_shelf + "\nConvolution: room.wav", "may not name a file"}}) {
        std::string message;
        try {
            (void)make_correction(sample_entry, downloaded, "URL");
        } catch (const InputError& error) {
            message = error.what();
        }
        CAPTURE(message);
        CHECK(message.starts_with("URL:"));
        CHECK(message.find(cause) != std::string::npos);
    }
}

TEST_CASE("a download gives up on a server that never answers") {
    const Descriptor server(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    socklen_t size = sizeof address;
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    REQUIRE(bind(server.get(), generic, size) == 0);
    REQUIRE(listen(server.get(), 1) == 0);
    REQUIRE(getsockname(server.get(), generic, &size) == 0);
    setenv("no_proxy", "*", 1);
    const std::string url = "http://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
    CHECK_THROWS_WITH((void)download(url, {100, std::chrono::milliseconds{100}}),
                      ("cannot fetch " + url + ": it did not arrive within 0.1 s").c_str());
}

}  // namespace upmix::cli
