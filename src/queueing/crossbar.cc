#include "sdnsim/queueing/crossbar.h"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace sdnsim::queueing {
namespace {

/// Of the key that finds a VOQ.
constexpr unsigned PORT_BITS = 28;
constexpr unsigned QUEUE_BITS = 8;

std::unique_ptr<Matcher> MakeMatcher(CrossbarConfig config) {
    const MatcherKind& kind = FindMatcherKind(config.matcher);
    config.matcherOptions = WithDefaults(config.matcherOptions, kind.readOptions);
    return kind.make(config);
}

} // namespace

Crossbar::Crossbar(const SwitchConfig& config, RandomStream random)
    : m_architecture(config.architecture), m_cell(config.crossbar.cell), m_speedup(Speedup(config)),
      m_matcher(MakeMatcher(config.crossbar)),
      m_servesOldestFirst(FindMatcherKind(config.crossbar.matcher).servesOldestFirst),
      m_random(std::move(random)) {
    if (!HasCrossbar(config.architecture)) {
        throw std::invalid_argument("an output-queued switch has no crossbar");
    }
    if (config.architecture == Architecture::Iq) {
        m_inputFifo = std::make_unique<const PortConfig>(
            PortConfig{.queues = {QueueConfig{.capacity = config.crossbar.buffer}}});
    }
}

uint32_t Crossbar::AddPort(std::shared_ptr<const PortConfig> config, Rate linkRate) {
    CheckScheduler(*config, m_architecture);
    std::vector<int64_t> priorities =
        m_servesOldestFirst ? PrioritiesOf(*config) : std::vector<int64_t>();
    m_ports.push_back({std::move(config), linkRate, std::move(priorities)});
    m_phasePicoseconds = std::min(m_phasePicoseconds, linkRate.PicosecondsFor(m_cell) / m_speedup);
    return static_cast<uint32_t>(m_ports.size() - 1);
}

Refusal Crossbar::Enqueue(Duration now, uint32_t input, uint32_t output, const Item& item) {
    if (input >= m_ports.size() || item.queue >= m_ports.at(output).config->queues.size()) {
        throw std::out_of_range("a packet names an input or a queue that the switch lacks");
    }
    if (m_freeTickets.empty()) {
        m_freeTickets.push_back(static_cast<uint32_t>(m_tickets.size()));
        m_tickets.emplace_back();
    }
    Item standIn = item;
    standIn.handle = m_freeTickets.back();
    standIn.queue = m_inputFifo ? 0 : item.queue;

    const size_t voqIndex = VoqFor(input, output, standIn.queue);
    Voq& voq = m_voqs[voqIndex];
    const Refusal refusal = voq.block.Admit(now, standIn, m_random);
    m_books[voq.books].ledger.Arrive(standIn, refusal);
    if (!refusal) {
        m_freeTickets.pop_back();
        Ticket& ticket = m_tickets[standIn.handle] = {{input, output, item}, m_phase, ++m_arrivals};
        ticket.transit.item.isMarked = standIn.isMarked;
        const bool wasIdle = IsIdle();
        UpdateRequest(voqIndex);
        m_fewestCellsLeft = wasIdle ? voq.cellsLeft : std::min(m_fewestCellsLeft, voq.cellsLeft);
    }
    return refusal;
}

std::span<const Transit> Crossbar::Run(Duration start, int64_t phases) {
    m_crossed.clear();
    for (int64_t done = 0; done < phases && !IsIdle();) {
        PreciseTime now(start);
        now.Advance(static_cast<double>(done) * PhasePicoseconds());
        done += Step(now.Floor(), phases - done);
    }
    FindFewestCellsLeft();
    return m_crossed;
}

std::vector<Transit> Crossbar::Flush(Duration now) {
    std::vector<Transit> flushed;
    while (!IsIdle()) {
        Voq& voq = m_voqs[m_requestVoqs.back()];
        if (voq.crossing) {
            flushed.push_back(Retire(voq, *voq.crossing, DropReason::Flushed));
            voq.crossing.reset();
        }
        while (!voq.block.IsEmpty()) {
            flushed.push_back(Retire(voq, voq.block.Dequeue(now), DropReason::Flushed));
        }
        WithdrawRequest(voq);
    }
    return flushed;
}

std::vector<InputBooks> Crossbar::Books() const {
    std::vector<InputBooks> books = m_books;
    std::ranges::sort(books, {},
                      [](const InputBooks& each) { return std::tie(each.input, each.output); });
    return books;
}

size_t Crossbar::VoqFor(uint32_t input, uint32_t output, uint8_t queue) {
    const uint64_t pair = uint64_t{input} << PORT_BITS | (m_inputFifo ? 0 : output);
    const uint64_t key = pair << QUEUE_BITS | (m_servesOldestFirst ? queue : 0);
    Port& from = m_ports[input];
    if (std::exchange(from.lastKey, key) != key) {
        const auto known = m_voqOfKey.find(key);
        from.lastVoq = known != m_voqOfKey.end() ? known->second : OpenVoq(input, output, key);
    }
    return from.lastVoq;
}

size_t Crossbar::OpenVoq(uint32_t input, uint32_t output, uint64_t key) {
    const auto [books, isNew] = m_booksOfPair.try_emplace(key >> QUEUE_BITS, m_books.size());
    if (isNew) {
        m_books.push_back({input, m_inputFifo ? std::nullopt : std::optional(output)});
    }
    const Port& port = m_ports[output];
    m_voqs.push_back({.block = QueueBlock(m_inputFifo ? *m_inputFifo : *port.config, port.linkRate),
                      .books = books->second});
    return m_voqOfKey[key] = m_voqs.size() - 1;
}

/// Derives a VOQ's request from the packets that it holds.
void Crossbar::UpdateRequest(size_t voqIndex) {
    Voq& voq = m_voqs[voqIndex];
    const Ticket* oldest = voq.crossing ? &m_tickets[voq.crossing->handle] : nullptr;
    Bytes smallest{std::numeric_limits<int64_t>::max()};
    voq.block.ForEachHead([&](const Item& head) {
        const Ticket& ticket = m_tickets[head.handle];
        if (oldest == nullptr || ticket.arrival < oldest->arrival) {
            oldest = &ticket;
        }
        smallest = std::min(smallest, head.size);
    });
    if (oldest == nullptr) {
        WithdrawRequest(voq);
        return;
    }
    if (!voq.crossing) {
        voq.cellsLeft = CellCount(smallest, m_cell);
    }
    if (!voq.request) {
        voq.request = m_requests.size();
        m_requests.emplace_back();
        m_requestVoqs.push_back(voqIndex);
    }
    const auto& [input, output, item] = oldest->transit;
    m_requests[*voq.request] = {input, output, m_phase - oldest->arrivalPhase + 1, oldest->arrival,
                                m_servesOldestFirst ? m_ports[output].priorities[item.queue] : 0};
}

void Crossbar::WithdrawRequest(Voq& voq) {
    const size_t place = *voq.request;
    m_requests[place] = m_requests.back();
    m_requestVoqs[place] = m_requestVoqs.back();
    m_voqs[m_requestVoqs[place]].request = place;
    m_requests.pop_back();
    m_requestVoqs.pop_back();
    voq.request.reset();
}

/// Runs one phase, or up to `maxPhases` if they are all alike, and returns how many.
int64_t Crossbar::Step(Duration now, int64_t maxPhases) {
    m_matcher->Match(m_requests, m_ports.size(), m_matched);
    // If every request is granted, or only their order counts, the matching stays the same until a
    // packet completes.
    int64_t phases = m_matched.size() == m_requests.size() || m_servesOldestFirst ? maxPhases : 1;
    // From here on the matching names VOQs, since withdrawing a request moves another.
    for (size_t& matched : m_matched) {
        Connect(matched);
        matched = m_requestVoqs[matched];
        Voq& voq = m_voqs[matched];
        if (!voq.crossing) {
            voq.crossing = voq.block.Dequeue(now);
            voq.cellsLeft = CellCount(voq.crossing->size, m_cell);
        }
        phases = std::min(phases, voq.cellsLeft);
    }
    m_phase += phases;
    for (Request& request : m_requests) {
        request.age += phases;
    }
    const auto crossedBefore = std::ssize(m_crossed);
    for (const size_t voqIndex : m_matched) {
        Voq& voq = m_voqs[voqIndex];
        voq.cellsLeft -= phases;
        if (voq.cellsLeft == 0) {
            m_crossed.push_back(Retire(voq, *voq.crossing, std::nullopt));
            voq.crossing.reset();
            UpdateRequest(voqIndex);
        }
    }
    if (std::ssize(m_crossed) > crossedBefore + 1) {
        std::ranges::sort(m_crossed.begin() + crossedBefore, m_crossed.end(), {}, &Transit::input);
    }
    return phases;
}

void Crossbar::FindFewestCellsLeft() {
    m_fewestCellsLeft = std::numeric_limits<int64_t>::max();
    for (const size_t voq : m_requestVoqs) {
        m_fewestCellsLeft = std::min(m_fewestCellsLeft, m_voqs[voq].cellsLeft);
    }
}

inline void Crossbar::Connect(size_t request) {
    Invariant(request < m_requests.size(), "a matcher chooses among the requests");
    int64_t& input = m_ports[m_requests[request].input].inputPhase;
    int64_t& output = m_ports[m_requests[request].output].outputPhase;
    Invariant(input != m_phase && output != m_phase, "a matching uses no input or output twice");
    input = output = m_phase;
}

/// Books a packet as gone from its VOQ, and frees its ticket.
Transit Crossbar::Retire(Voq& voq, const Item& standIn, Refusal refusal) {
    m_books[voq.books].ledger.Leave(standIn, refusal);
    m_freeTickets.push_back(standIn.handle);
    return m_tickets[standIn.handle].transit;
}

} // namespace sdnsim::queueing
