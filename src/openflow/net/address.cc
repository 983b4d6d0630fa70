#include "sdnsim/openflow/net/address.h"

#include "sdnsim/base/strings.h"

#include <fmt/core.h>

#include <arpa/inet.h>

namespace sdnsim::openflow::net {
namespace {

std::string_view AfterScheme(std::string_view text, std::string_view example,
                             const Position& where) {
    const std::string_view scheme = example.substr(0, example.find(':') + 1);
    if (!EqualIgnoringCase(text.substr(0, scheme.size()), scheme)) {
        throw InputError(where, fmt::format("the address {} must start with '{}', as in {}",
                                            Quote(text), scheme, example));
    }
    return text.substr(scheme.size());
}

std::string ParseHost(std::string_view text, const Position& where) {
    if (EqualIgnoringCase(text, "localhost")) {
        return Address().host;
    }
    const bool isIpv6 = text.starts_with('[') && text.ends_with(']');
    std::string host(isIpv6 ? text.substr(1, text.size() - 2) : text);
    in6_addr binary{};
    if (host.find('\0') != std::string::npos ||
        inet_pton(isIpv6 ? AF_INET6 : AF_INET, host.c_str(), &binary) != 1) {
        throw InputError(where, fmt::format("the host {} must be localhost or an address in "
                                            "numbers, such as 127.0.0.1 or [::1]",
                                            Quote(text)));
    }
    return host;
}

uint16_t ParseTcpPort(std::string_view text, int64_t lowest, const Position& where) {
    const std::optional<int64_t> port = ToInteger(text);
    if (!port || *port < lowest || *port > UINT16_MAX) {
        throw InputError(where, fmt::format("the port {} must be a number from {} to {}",
                                            Quote(text), lowest, UINT16_MAX));
    }
    return static_cast<uint16_t>(*port);
}

} // namespace

std::string Address::Text() const {
    return fmt::format("tcp:{}:{}", IsIpv6() ? "[" + host + "]" : host, port);
}

Address ParseAddress(std::string_view text, const Position& where) {
    const std::string_view rest = AfterScheme(text, "tcp:127.0.0.1:6653", where);
    const size_t colon = rest.ends_with(']') ? std::string_view::npos : rest.rfind(':');
    Address address{ParseHost(rest.substr(0, colon), where)};
    if (colon != std::string_view::npos) {
        address.port = ParseTcpPort(rest.substr(colon + 1), 1, where);
    }
    return address;
}

Address ParseListenAddress(std::string_view text, const Position& where) {
    const std::string_view rest = AfterScheme(text, "ptcp:6654", where);
    const size_t colon = rest.find(':');
    Address address{.port = ParseTcpPort(rest.substr(0, colon), 0, where)};
    if (colon != std::string_view::npos) {
        address.host = ParseHost(rest.substr(colon + 1), where);
    }
    return address;
}

} // namespace sdnsim::openflow::net
