// Addresses, and connections on loopback to peers that are played by the test.
#include "openflow/wire/peers.h"

namespace sdnsim::openflow::wire {
namespace {

using net::Address;
using net::Socket;

TEST(AddressTest, ReadsAddressesAsOpenVSwitchWritesThem) {
    EXPECT_EQ(net::ParseAddress("tcp:localhost", {}).Text(), "tcp:127.0.0.1:6653");
    EXPECT_EQ(net::ParseAddress("TCP:LocalHost", {}), Address());
    EXPECT_EQ(net::ParseAddress("tcp:127.0.0.2:1", {}), (Address{"127.0.0.2", 1}));
    EXPECT_EQ(net::ParseAddress("tcp:[::1]", {}).Text(), "tcp:[::1]:6653");
    EXPECT_EQ(net::ParseAddress("tcp:[::1]:7", {}), (Address{"::1", 7}));
    EXPECT_EQ(net::ParseListenAddress("ptcp:0", {}), (Address{"127.0.0.1", 0}));
    EXPECT_EQ(net::ParseListenAddress("ptcp:7:[::1]", {}), (Address{"::1", 7}));
    const std::vector<std::pair<std::string_view, std::string_view>> cases = {
        {"ssl:127.0.0.1", "rules:1:1: the address 'ssl:127.0.0.1' must start with 'tcp:'"},
        {"tcp:", "the host '' must be"},
        {"tcp:controller:6653", "the host 'controller' must be"},
        {"tcp:::1", "the host ':' must be"},
        {"tcp:127.0.0.1:", "the port '' must be"},
        {"tcp:127.0.0.1:0", "from 1 to 65535"},
        {"tcp:127.0.0.1:65536", "from 1 to 65535"},
    };
    for (const auto& [text, message] : cases) {
        EXPECT_TRUE(
            test::Refuses([&, given = text] { net::ParseAddress(given, Here()); }, message));
    }
}

Octets Greeting() {
    Octets bytes = Encode(Message{1, Hello{0b1'0000}}, Version::OpenFlow13);
    std::ranges::copy(Encode(Message{2, FeaturesRequest()}, Version::OpenFlow13),
                      std::back_inserter(bytes));
    return bytes;
}

Socket CallAndSend(Line& line, const Address& address, const Octets& bytes) {
    Socket peer = Socket::Connect(address);
    EXPECT_TRUE(line.RunUntil([&] { return peer.Write(bytes) == bytes.size(); }));
    return peer;
}

TEST(SwitchboardTest, KeepsTryingAndConnectsAgain) {
    std::map<net::Direction, size_t> tapped;
    Line line(1,
              {.firstBackoff = 10ms, .tap = [&](size_t, ConnectionId, auto direction, auto bytes) {
                   tapped[direction] += bytes.size();
               }});
    const Address address = FreeAddress();
    const auto start = std::chrono::steady_clock::now();
    line.ConnectTo(address);
    ASSERT_TRUE(line.RunUntil([&] { return line.reasons.size() == 4; }));
    EXPECT_GE(std::chrono::steady_clock::now() - start, 10ms + 20ms + 40ms);
    EXPECT_EQ(line.reasons.back(), "Connection refused");

    const Socket listener = Socket::Listen(address);
    for (size_t round = 1; round <= 2; ++round) {
        std::optional<Socket> peer;
        ASSERT_TRUE(line.RunUntil([&] { return (peer = listener.Accept()).has_value(); }));
        peer->Write(Greeting());
        ASSERT_TRUE(line.RunUntil([&] { return line.introductions == round; }));
    }
    EXPECT_EQ(tapped[net::Direction::ToSwitch], 2 * (16 + 8));
    EXPECT_EQ(tapped[net::Direction::ToController], 2 * (16 + 32));
}

TEST(SwitchboardTest, ABadPeerLosesOnlyItsOwnConnection) {
    Line line(1);
    const Address address = line.Listen();
    EXPECT_TRUE(test::Refuses([&] { line.board.Listen(line.switches[0], address, Here()); },
                              "cannot listen on " + address.Text() + ": Address already in use"));
    const Socket good = CallAndSend(line, address, Greeting());
    const Socket bad = CallAndSend(line, address, Octets(8));
    ASSERT_TRUE(line.RunUntil([&] { return line.introductions == 1 && !line.reasons.empty(); }));
    EXPECT_EQ(line.reasons[0], "a message claims 0 bytes, less than a header");

    // Gone before its long replies are written, which must raise no signal.
    Octets greedy = Greeting();
    for (int i = 0; i < 20; ++i) {
        std::ranges::copy(Encode(Message{3, TableFeaturesRequest()}, Version::OpenFlow13),
                          std::back_inserter(greedy));
    }
    CallAndSend(line, address, greedy);
    ASSERT_TRUE(line.RunUntil([&] { return line.reasons.size() == 2; }));

    good.Write(Encode(ToSwitch{4, FlowMod()}, Version::OpenFlow13));
    EXPECT_TRUE(line.RunUntil([&] { return !Dump(line.switches[0].GetPipeline()).empty(); }));
    line.board.Close(0, "the switch has failed");
    ASSERT_TRUE(line.RunUntil([&] { return line.reasons.size() == 3; }));
    EXPECT_EQ(line.reasons[2], "the switch has failed");
}

TEST(SwitchboardTest, ASilentCallerMakesRoomForTheNext) {
    Line line(1, {.session = {.patience = 200ms}, .maxCallersPerListener = 1});
    const Address address = line.Listen();
    const Socket silent = Socket::Connect(address);
    const Socket next = CallAndSend(line, address, Greeting());
    ASSERT_TRUE(line.RunUntil([&] { return line.introductions == 1; }));
    EXPECT_EQ(line.reasons.at(0), "the peer has not said hello for 0.2 s");
}

} // namespace
} // namespace sdnsim::openflow::wire
