#include "sdnsim/base/json.h"
#include "sdnsim/base/titles.h"
#include "sdnsim/traffic/transfer-sizes.h"
#include "support/test-support.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace sdnsim::traffic {
namespace {

TransferSizes SizesFrom(std::string_view json, std::string_view file = "") {
    const test::TemporaryFolder folder;
    folder.Write("a.cdf", file);
    return ReadTransferSizes(ParseJson(SourceText("test", json)), folder.Path());
}

std::vector<int64_t> Draws(const TransferSizes& sizes, size_t count) {
    RandomStream random(1, "sizes");
    std::vector<int64_t> draws(count);
    std::ranges::generate(draws, [&] { return sizes.Draw(random).count; });
    return draws;
}

double ShareUpTo(const std::vector<int64_t>& draws, int64_t size) {
    const auto count = std::ranges::count_if(draws, [&](int64_t draw) { return draw <= size; });
    return static_cast<double>(count) / static_cast<double>(draws.size());
}

constexpr const char* CDF_FILE = R"("a.cdf")";

TEST(TransferSizes, EveryFormOfAFileGivesTheSamePoints) {
    const std::string expected =
        ToJson(SizesFrom(R"([[0, 0], ["14.6kB", "25%"], ["146kB", "100%"]])").Describe());
    for (const auto& [json, file] : std::initializer_list<std::pair<const char*, const char*>>{
             {CDF_FILE, "0 0\n14600 25\n146000 100\n"},
             {CDF_FILE, "# sizes\r\n0\t0\r\n\r\n1.46e4\t0.25\r\n146000\t1"},
             {CDF_FILE, "Sizes\nSize (kB),CDF (%)\n0,0\n14.6,25\n146,100\n"},
             {CDF_FILE, "cdf;size_packets\n0;0\n0.25;10\n1;100\n"},
             {CDF_FILE, "size [KB] cumulative probability\n0 0\n14.6 .25\n146 1\n"},
             {CDF_FILE, "id,bytes,probability,CDF,packets\n1,0,0,0,7\n2,14600,.25,.25,8\n"
                        "3,146000,.75,1,9\n"},
             {CDF_FILE, "0B 0\n14.6kB 0.25\n146kB 1\n"},
             {CDF_FILE, "62050\n0 0\n14600 0.25\n146000 1\n"},
             {R"({"file": "a.cdf", "unit": "kB"})", "0 0\n14.6 25\n146 100\n"},
             {R"({"file": "a.cdf", "unit": "kB"})", "size_kb,cdf\n0,0\n14.6,25\n146,100\n"},
             {R"({"file": "a.cdf", "unit": "packets"})", "0 1 0\n10 1 0.25\n100 1 1\n"},
             {R"({"file": "a.cdf", "unit": "146B"})", "0 1 0\n100 1 0.25\n1000 1 1\n"}}) {
        EXPECT_EQ(ToJson(SizesFrom(json, file).Describe()), expected) << file;
    }
}

TEST(TransferSizes, AFileWithHomasMeanIsNotInterpolated) {
    const TransferSizes sizes = SizesFrom(CDF_FILE, "2600\n200 0.5\n1000 0.75\n9000 1\n");
    EXPECT_DOUBLE_EQ(sizes.MeanBytes(), 2600);
    std::map<int64_t, int> counts;
    for (const int64_t size : Draws(sizes, 10'000)) {
        ++counts[size];
    }
    EXPECT_EQ(counts.size(), 3U);
    EXPECT_NEAR(counts[1000], 2500, 150);
}

TEST(TransferSizes, WebSearchHasItsPublishedShape) {
    const TransferSizes sizes = SizesFrom(R"("web-search")");
    EXPECT_NEAR(sizes.MeanBytes(), 1'711'250, 1);
    const std::vector<int64_t> draws = Draws(sizes, 100'000);
    for (const auto& [size, share] :
         {std::pair{5'000, 0.075}, {80'000, 0.53}, {600'000, 0.65}, {20'000'000, 0.985}}) {
        EXPECT_NEAR(ShareUpTo(draws, size), share, 0.005);
    }
}

/// With sizes of a few bytes, a mean that ignored the rounding would be far off.
TEST(TransferSizes, TheMeanIsThatOfTheDrawsAndTheDescriptionReadsBack) {
    for (const auto& [json, mean] : std::initializer_list<std::pair<const char*, double>>{
             {R"("10kB")", 10'000},
             {R"([[0, 0.2], ["2B", 0.5], ["2B", 0.6], ["3B", 0.6], ["6B", 1]])", 2.85},
             {R"([["1B", 33.3], ["2B", 100]])", 1.667},
             {R"({"kind": "uniform", "min": "1B", "max": "4B"})", 2.5},
             {R"({"kind": "exponential", "mean": "3B"})", 3},
             {R"({"kind": "exponential", "mean": "1B"})", 1},
             {R"({"kind": "pareto", "mean": "5B", "shape": 1.05, "max": "30B"})", 5},
             {R"({"kind": "pareto", "mean": "50kB", "shape": 3})", 50'000}}) {
        SCOPED_TRACE(json);
        const TransferSizes sizes = SizesFrom(json);
        EXPECT_NEAR(sizes.MeanBytes(), mean, 1e-9);
        const std::vector<int64_t> draws = Draws(sizes, 100'000);
        EXPECT_NEAR(std::accumulate(draws.begin(), draws.end(), 0.0) / 1e5, mean, 0.012 * mean);
        EXPECT_GE(std::ranges::min(draws), 1);
        const TransferSizes again = SizesFrom(ToJson(sizes.Describe()));
        EXPECT_EQ(again.MeanBytes(), sizes.MeanBytes());
        EXPECT_TRUE(Draws(again, draws.size()) == draws);
    }
}

TEST(TransferSizes, ClosedFormsHaveTheirTails) {
    const auto exponential = SizesFrom(R"({"kind": "exponential", "mean": "1MB"})");
    EXPECT_NEAR(ShareUpTo(Draws(exponential, 50'000), 2'000'000), 1 - std::exp(-2), 0.005);
    const auto pareto = SizesFrom(R"({"kind": "pareto", "mean": "20kB", "shape": 2})");
    EXPECT_NEAR(ShareUpTo(Draws(pareto, 50'000), 30'000), 8.0 / 9, 0.005);
}

TEST(TransferSizes, BadFilesAreRefusedWithTheirPlace) {
    for (const auto& [file, message] : std::initializer_list<std::pair<const char*, const char*>>{
             {"size,cdf\n", "a.cdf: this CDF has no points"},
             {"0 0\n500 60\n900 50\n1000 100", "a.cdf:3:5: the CDF falls here, from 60 to 50"},
             {"0 0\n500 60\n400 100", "a.cdf:3:1: this size is less"},
             {"0 0\n500 0.97", "a.cdf:2:5: the CDF ends at 0.97"},
             {"bytes,percent\n0,0\n500,1", "ends at 1%"},
             {"0 0\n500", "a.cdf:2:1: expected 2 columns"},
             {"#N/A,#N/A\n500,1", "a.cdf:1:1: '#N/A' is not a size"},
             {"0;0\n500;0,5\n900;1", "a.cdf:2:5: expected a cumulative probability"},
             {"-5 0\n500 1", "a.cdf:1:1: '-5' is out of range"},
             {"0 1\n500 1", "all sizes of this CDF are 0"},
             {"0 0\n80 53\n30000 100", "a.cdf:2:1: the size '80' could count bytes, kB or packets"},
             {"0 1 0\n5000 1 1", "could count bytes, kB or packets"},
             {"size_kb,cdf\n0,0\n500,1", "a.cdf:1:1: 'kb' could mean bits or bytes"},
             {"size (cells),cdf\n0,0\n500,1", "a.cdf:1:1: '1cells' is not a size"},
             {"77\n200 0.5\n1000 1", "a.cdf:1:1: a lone number here states the mean"}}) {
        EXPECT_TRUE(test::Refuses([text = file] { SizesFrom(CDF_FILE, text); }, message));
    }
}

TEST(TransferSizes, AUnitMayStartWithAPoint) {
    EXPECT_EQ(AgreeWithTitle(Value("size (kB)"), Dimension::Size, ".001MB", {}), ".001MB");
}

TEST(TransferSizes, BadSettingsAreRefused) {
    for (const auto& [json, message] : std::initializer_list<std::pair<const char*, const char*>>{
             {R"("websearch")", "test:1:1: unknown distribution 'websearch'; did you mean"},
             {R"("b.cdf")", "test:1:1: cannot read"},
             {R"("0B")", "out of range"},
             {"5000", "has no unit"},
             {"[]", "a CDF needs points"},
             {"[[100, 1]]", "has no unit"},
             {R"("pareto")", "'mean' is missing"},
             {R"({"file": "a.cdf", "unit": "MB"})", "test:1:27: the file's 'kB' names another"},
             {R"({"file": "a.cdf", "unit": "0B"})", "cannot be zero"},
             {R"({"kind": "uniform", "min": "2kB", "max": "1kB"})", "expected 2000B to"},
             {R"({"kind": "pareto", "mean": "2B", "shape": 1.1})", "less than a byte"}}) {
        EXPECT_TRUE(test::Refuses([text = json] { SizesFrom(text, "kB,cdf\n5,1"); }, message));
    }
}

} // namespace
} // namespace sdnsim::traffic
