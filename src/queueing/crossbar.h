// The input queues and the cell fabric of an IQ, VOQ or CIOQ switch, as a state machine. The
// caller runs a phase every PhasePicoseconds() while it is not idle, and puts the packets that
// have crossed into the output buffers.
#pragma once

#include "sdnsim/queueing/accounts.h"
#include "sdnsim/queueing/matcher.h"
#include "sdnsim/queueing/queue-block.h"
#include "sdnsim/queueing/switch-config.h"

#include <limits>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

namespace sdnsim::queueing {

/// A packet on its way through the crossbar.
struct Transit {
    uint32_t input = 0;
    uint32_t output = 0;
    Item item;

    friend bool operator==(const Transit&, const Transit&) = default;
};

/// The accounts of an input's FIFO, or of its queue block for one output. A packet counts as
/// queued until its last cell has crossed.
struct InputBooks {
    uint32_t input = 0;
    /// Empty for a FIFO, whose only queue is number 0.
    std::optional<uint32_t> output;
    Ledger ledger;
};

class Crossbar {
  public:
    /// The architecture must have a crossbar. `random` matters to RED alone.
    Crossbar(const SwitchConfig& config, RandomStream random);

    /// Adds an input and an output, and returns their number; these count from 0. Throws what
    /// CheckScheduler() does.
    uint32_t AddPort(std::shared_ptr<const PortConfig> config, Rate linkRate);

    /// One cell at the speedup times the fastest port's rate.
    double PhasePicoseconds() const { return m_phasePicoseconds; }
    bool IsIdle() const { return m_requests.empty(); }

    /// Throws std::out_of_range if there is no such port, or the output has no such queue.
    Refusal Enqueue(Duration now, uint32_t input, uint32_t output, const Item& item);

    /// Runs `phases` phases, the first at `start`. Each finds a matching and moves a cell for each
    /// matched pair. Returns the packets whose last cell has crossed, in order of phase and then of
    /// input; they are valid until the next Run().
    std::span<const Transit> Run(Duration start, int64_t phases = 1);

    /// Unless more arrive, no packet completes before the last of this many phases; 0 if idle.
    /// So the caller may sleep through them and Run() them at once, with the same result, provided
    /// that it runs those already due before any Enqueue() and then asks again.
    int64_t PhasesToNextCompletion() const { return IsIdle() ? 0 : m_fewestCellsLeft; }

    /// Drops every packet as Flushed, and returns them.
    std::vector<Transit> Flush(Duration now);

    /// For every input queue that was ever offered a packet, by input and then output.
    std::vector<InputBooks> Books() const;

  private:
    struct Port {
        std::shared_ptr<const PortConfig> config;
        Rate linkRate;
        /// By queue, if the matcher serves oldest first.
        std::vector<int64_t> priorities;
        /// The last phases in which each side was connected.
        int64_t inputPhase = -1;
        int64_t outputPhase = -1;
        /// The VOQ that its last packet joined, which the next is likely to join too.
        size_t lastVoq = 0;
        uint64_t lastKey = UINT64_MAX;
    };

    /// What is kept of a waiting packet. Its stand-in in a queue has the ticket's index as handle.
    struct Ticket {
        Transit transit;
        int64_t arrivalPhase = 0;
        uint64_t arrival = 0;
    };

    /// What makes one request: an input's FIFO, or its queues for one output, or under a matcher
    /// that serves oldest first one of those queues.
    struct Voq {
        QueueBlock block;
        /// Into m_books.
        size_t books = 0;
        /// The packet of which some cells have crossed.
        std::optional<Item> crossing;
        /// Of that packet; without one, the fewest cells that the next can have.
        int64_t cellsLeft = 0;
        /// Its place in m_requests, while it holds packets.
        std::optional<size_t> request;
    };

    size_t VoqFor(uint32_t input, uint32_t output, uint8_t queue);
    size_t OpenVoq(uint32_t input, uint32_t output, uint64_t key);
    void UpdateRequest(size_t voqIndex);
    void WithdrawRequest(Voq& voq);
    int64_t Step(Duration now, int64_t maxPhases);
    void FindFewestCellsLeft();
    void Connect(size_t request);
    Transit Retire(Voq& voq, const Item& standIn, Refusal refusal);

    Architecture m_architecture;
    Bytes m_cell;
    double m_speedup;
    /// The queue of every input under IQ; otherwise null.
    std::unique_ptr<const PortConfig> m_inputFifo;
    std::unique_ptr<Matcher> m_matcher;
    bool m_servesOldestFirst;
    RandomStream m_random;
    std::vector<Port> m_ports;
    double m_phasePicoseconds = std::numeric_limits<double>::infinity();
    int64_t m_phase = 0;
    uint64_t m_arrivals = 0;

    std::vector<Voq> m_voqs;
    std::unordered_map<uint64_t, size_t> m_voqOfKey;
    std::vector<InputBooks> m_books;
    std::unordered_map<uint64_t, size_t> m_booksOfPair;
    std::vector<Ticket> m_tickets;
    std::vector<uint32_t> m_freeTickets;
    /// One request for each VOQ that holds packets, and beside it that VOQ.
    std::vector<Request> m_requests;
    std::vector<size_t> m_requestVoqs;
    /// Of those VOQs.
    int64_t m_fewestCellsLeft = 0;

    std::vector<size_t> m_matched;
    std::vector<Transit> m_crossed;
};

} // namespace sdnsim::queueing
