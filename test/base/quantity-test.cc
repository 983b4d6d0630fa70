#include "sdnsim/base/quantity.h"
#include "sdnsim/base/random-stream.h"
#include "sdnsim/base/wire.h"
#include "support/test-support.h"

namespace sdnsim {
namespace {

using namespace std::chrono_literals;
using test::Refuses;

TEST(Quantity, ReadsTheSpellingsPeopleUse) {
    for (const char* text : {"100Mbps", "100 Mbit/s", "100Mb/s", "0.1Gbps", "12.5MB/s", "1e5kbps",
                             "100\u00A0Mbps", " +100 mbit/s "}) {
        EXPECT_EQ(ParseRate(text, {}), Rate{1e8}) << text;
    }
    for (const char* text : {"1.5ms", "1.5e3us", "1500 \u00B5s", "1500\u03BCs", ".0015 S"}) {
        EXPECT_EQ(ParseDuration(text, {}), 1500us) << text;
    }
    EXPECT_EQ(ParseBytes("150kB", {}), Bytes{150'000});
    EXPECT_EQ(ParseBytes("2KiB", {}), Bytes{2048});
    EXPECT_EQ(ParseBytes("12 kbit", {}), Bytes{1500});
    EXPECT_EQ(ParseBytes("0", {}), Bytes{0});
    EXPECT_EQ(ParseRate("0.0335Mbps", {}), Rate{33'500});
}

TEST(Quantity, RefusesWhatIsAmbiguousOrOutOfRange) {
    const Position where = Position("a.yaml").At(3, 7);
    EXPECT_TRUE(Refuses([&] { ParseRate("100", where); }, "a.yaml:3:7: '100' has no unit"));
    EXPECT_TRUE(Refuses([&] { ParseRate("100mbps", where); }, "bits or bytes"));
    EXPECT_TRUE(Refuses([&] { ParseRate("100MBPS", where); }, "bits or bytes"));
    EXPECT_TRUE(Refuses([&] { ParseRate("1,5Mbps", where); }, "comma"));
    EXPECT_TRUE(Refuses([&] { ParseRate("5ms", where); }, "is not a rate"));
    EXPECT_TRUE(Refuses([&] { ParseRate("0Mbps", where); }, "out of range"));
    EXPECT_TRUE(Refuses([&] { ParseRate("1e308Tbps", where); }, "too large"));
    EXPECT_TRUE(Refuses([&] { ParseDuration("-1s", where); }, "negative"));
    EXPECT_TRUE(Refuses([&] { ParseDuration("nan s", where); }, "is not a time"));
    EXPECT_TRUE(Refuses([&] { ParseDuration("1e9s", where); }, "too long"));
    EXPECT_TRUE(Refuses([&] { ParseBytes("1500b", where); }, "187.5 bytes"));
}

TEST(Quantity, ReadsEventsASecond) {
    EXPECT_EQ(ParseFrequency("2.5 /S", {}), 2.5);
    EXPECT_EQ(ParseFrequency("1e3/sec", {}), 1000);
    EXPECT_EQ(ParseFrequency("0.0/s", {}), 0);
    EXPECT_TRUE(Refuses([] { ParseFrequency("2,5/s", {}); }, "comma"));
    EXPECT_TRUE(Refuses([] { ParseFrequency("-1/s", {}); }, "out of range"));
    EXPECT_TRUE(Refuses([] { ParseFrequency("60/min", {}); }, "like 100/s"));
}

TEST(Quantity, FormatsExactly) {
    EXPECT_EQ(Format(Duration(123'040ns)), "123.04us");
    EXPECT_EQ(Format(Duration(0)), "0s");
    EXPECT_EQ(Format(Rate{95'200}), "95.2kbps");
    RandomStream random(1, "quantities");
    for (int i = 0; i < 2000; ++i) {
        const Duration time(random.Below(MAX_DURATION.count()) >> random.Below(60));
        EXPECT_EQ(ParseDuration(Format(time), {}), time);
        const double bps = std::pow(10, random.Uniform(0, 14));
        const Rate rate{i % 2 == 0 ? bps : std::floor(bps)};
        EXPECT_EQ(ParseRate(Format(rate), {}), rate);
    }
}

TEST(Quantity, RoundsForReading) {
    EXPECT_EQ(ReadableSeconds(0.0046152), "4.615 ms");
    EXPECT_EQ(ReadableSeconds(0.99999), "1 s");
    EXPECT_EQ(ReadableRate(95'200), "95.2 kbit/s");
}

TEST(Wire, CountsFramingPaddingAndTags) {
    EXPECT_EQ(WireSize(Bytes{1500}), Bytes{1538});
    EXPECT_EQ(WireSize(Bytes{200}), Bytes{238});
    EXPECT_EQ(WireSize(Bytes{40}), Bytes{84});
    EXPECT_EQ(WireSize(Bytes{40}, 1), Bytes{88});
}

} // namespace
} // namespace sdnsim
