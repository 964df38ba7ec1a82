// Files as they come: packed, in other encodings, and in TNTP.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/base/status.h"
#include "core/formats/gzip.h"
#include "core/formats/import.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

constexpr std::string_view kText =
    R"({"arcs": [{"from": "Århus", "to": "b", "costs": [1]}]})";
constexpr std::u16string_view kWideText =
    uR"({"arcs": [{"from": "Århus", "to": "b", "costs": [1]}]})";

std::string Packed(std::string_view text) {
  std::string bytes;
  Must(Gzipped([&](const ByteSink& sink) { return sink(text); })(
      [&](std::string_view piece) {
        bytes += piece;
        return absl::OkStatus();
      }));
  return bytes;
}

std::string Utf16(bool big_endian) {
  std::string bytes;
  for (const char16_t unit : kWideText) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string Latin1() { return {kWideText.begin(), kWideText.end()}; }

absl::StatusOr<BuiltNetwork> Import(std::string_view bytes,
                                    const TextOptions& options = {}) {
  return ImportNetwork(StringSource(bytes), "file", {.text = options});
}

absl::StatusOr<BuiltNetwork> ImportByteByByte(std::string_view bytes) {
  return ImportNetwork(
      [&]() -> absl::StatusOr<std::string_view> {
        const std::string_view piece = bytes.substr(0, 1);
        bytes.remove_prefix(piece.size());
        return piece;
      },
      "file");
}

std::string ErrorOf(std::string_view bytes, const TextOptions& options = {}) {
  return std::string(MessageOf(Import(bytes, options).status()));
}

TEST(Text, ReadsTheSameHoweverItIsStoredAndCut) {
  const std::string plain(kText);
  const std::string expected = JsonOf(*ParseNetwork(plain));
  for (const std::string& bytes :
       {plain, "\xEF\xBB\xBF" + plain, "\r\n" + plain + "\r\n", Utf16(false),
        Utf16(true), "\xFF\xFE" + Utf16(false), "\xFE\xFF" + Utf16(true),
        Latin1(), Packed(plain), Packed(Utf16(false)),
        Packed(plain.substr(0, 9)) + Packed(plain.substr(9)),
        Packed(plain) + std::string(512, '\0')}) {
    SCOPED_TRACE(testing::PrintToString(bytes));
    EXPECT_EQ(JsonOf(*Must(Import(bytes)).network), expected);
    EXPECT_EQ(JsonOf(*Must(ImportByteByByte(bytes)).network), expected);
  }
}

TEST(Text, WarnsOfAGuessedEncodingAndTakesANamedOne) {
  EXPECT_THAT(Must(Import(Latin1())).warnings,
              ElementsAre(HasSubstr("Windows-1252")));
  const BuiltNetwork greek = Must(Import(Latin1(), {"ISO-8859-7"}));
  EXPECT_THAT(greek.warnings, IsEmpty());
  EXPECT_EQ(greek.network->id(NodeId{0}), "Εrhus");
  EXPECT_THAT(ErrorOf("\n" + Latin1(), {"UTF-8"}),
              HasSubstr("line 2: the text is not valid UTF-8"));
  EXPECT_THAT(ErrorOf(kText, {"runes"}), HasSubstr("unknown encoding"));
}

TEST(Text, CountsLinesHoweverTheyEnd) {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    EXPECT_THAT(ErrorOf(fmt::format("{0}{{{0}\"arks\": []}}", end)),
                HasSubstr("line 3: "));
    EXPECT_THAT(ErrorOf(fmt::format("<END OF METADATA>{0}{0}1 2{0}", end)),
                HasSubstr("line 3: "));
  }
}

TEST(Gzip, IsRefusedWhenCutShortDamagedOrTooLarge) {
  std::string packed = Packed(kText);
  for (size_t size = 2; size < packed.size(); ++size) {
    EXPECT_THAT(ErrorOf(packed.substr(0, size)), HasSubstr("cut short"));
  }
  EXPECT_THAT(ErrorOf(packed + "junk"), HasSubstr("damaged"));
  packed[packed.size() - 6] ^= 1;  // In the checksum.
  EXPECT_THAT(ErrorOf(packed), HasSubstr("damaged"));
  EXPECT_THAT(ErrorOf(Packed(std::string(1 << 20, ' ')), {.max_bytes = 1000}),
              HasSubstr("over the limit"));
}

TEST(Files, AFailedWriteLeavesTheOldOneWhole) {
  const TempFolder folder;
  const std::string path = folder.Write("out", "old");
  EXPECT_FALSE(WriteFile(path, [](const ByteSink& sink) {
                 Must(sink("half"));
                 return absl::AbortedError("");
               }).ok());
  EXPECT_EQ(folder.Read("out"), "old");
  Must(WriteFile(path, [](const ByteSink& sink) { return sink("new"); }));
  EXPECT_EQ(folder.Read("out"), "new");
  EXPECT_THAT(MessageOf(ImportNetworkFile(folder.Path("absent")).status()),
              HasSubstr("absent: cannot read"));
}

constexpr std::string_view kHeadings =
    "<END OF METADATA>\n"
    "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\t;\n";

TEST(Tntp, ReadsTheTimeFromRowsOfEveryStyle) {
  for (const auto& [row, time] : std::vector<std::pair<std::string, double>>{
           {"\t7\t8\t900\t3\t2.5\t0.15\t4\t;\n", 2.5},
           {"\t7\t8\t900\t3\t2.5\t0.15\t4\t\n", 2.5},
           {"\t7\t8\t900\t3\t2.5\t0.15\t4;\r\n", 2.5},
           {"  7   8  900  3  2.5  0.15  4 ; ~ a remark", 2.5},
           {"\t7\t\t8\t\t900\t3\t2.5\t0.15\t4\t;\n", 2.5},
           {"\t7\t8\t\t3\t2.5\t0.15\t4\t;\n", 2.5},
           {"\t7\t8\t900\t\t2.5\t0.15\t4\t;\n", 2.5},
           {"\t7\t8\t900\t\t2.5\t0.15\t\t;\n", 2.5},
           {"\t7\t8\t900\t3\t2.50E-001\t0.15\t4\t;\n", 0.25},
           {"\t7\t8\t900\t3\t0\t0.15\t4\t;\n", 0},
           {"\t7\t8\t900\t3\tinf\t0.15\t4\t;\n", kInfinity},
           {"\t7\t8\t900\t3\t\t0.15\t4\t;\n", kInfinity}}) {
    const auto network = ParseNetwork(std::string(kHeadings) + row);
    EXPECT_THAT(network->costs(Must(network->GetArc("7-8"))), ElementsAre(time))
        << row;
  }
}

TEST(Tntp, KeepsZonesIdsParallelLinksAndTheUnit) {
  const BuiltNetwork built = Must(Import(
      "<NUMBER OF NODES> 99\n<FIRST THRU NODE> 2\t\t\n<NUMBER OF LINKS> 4\n"
      "<ORIGINAL HEADER>~\tfrom\tto\tfftt (min)\n" +
      std::string(kHeadings) +
      "1 2 9 9 1 0 0;\n2 5000000001 9 9 2 0 0;\n2 5000000001 9 9 3 0 0;\n"));
  const Network& network = *built.network;
  EXPECT_EQ(network.cost_unit(), "min");
  EXPECT_EQ(network.node_count(), 3);
  EXPECT_FALSE(network.through(Must(network.GetNode("1"))));
  EXPECT_TRUE(network.through(Must(network.GetNode("2"))));
  EXPECT_THAT(network.costs(Must(network.GetArc("2-5000000001#2"))),
              ElementsAre(3));
  EXPECT_THAT(built.warnings, ElementsAre(HasSubstr("NUMBER OF LINKS is 4")));
}

TEST(Tntp, NamesTheLineOfABadRow) {
  EXPECT_THAT(ErrorOf(std::string(kHeadings) + "1 2 9 9 2,5 0 0;"),
              HasSubstr(R"(line 3: the free-flow time is "2,5")"));
  EXPECT_THAT(ErrorOf(std::string(kHeadings) + "1.5 2 9 9 2 0 0;"),
              HasSubstr("line 3: the first node"));
}

TEST(Tntp, TakesPositionsFromTheNodeFileBesideIt) {
  for (const char* nodes : {"node\tX\tY\t;\n1\t-3.5\t4\t;\n", "1 -3.5 4\r\n"}) {
    const TempFolder folder;
    folder.Write("Town_node.tntp", nodes);
    const BuiltNetwork built = Must(ImportNetworkFile(
        folder.Write("Town_net.tntp.gz",
                     Packed(std::string(kHeadings) + "1 2 9 9 1 0 0;"))));
    EXPECT_EQ(built.network->position(NodeId{0}).value().x, -3.5);
    EXPECT_FALSE(built.network->position(NodeId{1}));
    EXPECT_THAT(built.warnings, ElementsAre(HasSubstr("for 1 node")));
  }
}

}  // namespace
}  // namespace recourse::test
