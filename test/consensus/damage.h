// Hands nodes real messages in which one byte is changed.
#pragma once

#include "consensus/script.h"

#include <gtest/gtest.h>

namespace sdnsim::consensus {

/// Three nodes must neither throw nor hang. `samples` has a message of each type.
inline void ExpectDamageToDoNoHarm(const ProtocolKind& kind,
                                   const std::map<std::string_view, std::string>& samples) {
    RandomStream random(1, "damage");
    for (NodeId round = 0; round < 200; ++round) {
        Script script(kind, 3);
        script.Add(1, "p", "a");
        for (const auto& [type, sample] : samples) {
            std::string bytes = sample;
            bytes[random.Below(bytes.size())] =
                static_cast<char>(random.Below(round % 2 ? 8 : 256));
            EXPECT_NO_THROW({
                script.Deliver(round % 4, round % 3, bytes);
                script.RunFor(std::chrono::microseconds(500));
            });
        }
    }
}

} // namespace sdnsim::consensus
