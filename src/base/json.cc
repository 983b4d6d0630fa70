#include "sdnsim/base/json.h"

#include "sdnsim/base/strings.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <set>
#include <sstream>

namespace sdnsim {
namespace {

using Json = nlohmann::json;

/// Builds a Value from the parser's events. They carry no positions, so these are taken from how
/// far the parser has read: a token starts at the first thing after the one before it.
class JsonTreeBuilder final : public Json::json_sax_t {
  public:
    JsonTreeBuilder(const SourceText& source, std::streambuf& input)
        : m_source(source), m_input(input) {}

    Value TakeRoot() { return std::move(m_root); }

    bool null() override { return Scalar(Value::Kind::Null, {}); }
    bool boolean(bool truth) override { return Plain(truth ? "true" : "false"); }
    bool number_integer(int64_t number) override { return Plain(std::to_string(number)); }
    bool number_unsigned(uint64_t number) override { return Plain(std::to_string(number)); }
    bool number_float(double /*number*/, const std::string& text) override { return Plain(text); }
    bool string(std::string& text) override { return Scalar(Value::Kind::Quoted, text); }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool start_object(size_t /*size*/) override { return Open(Value::Kind::Map); }
    bool start_array(size_t /*size*/) override { return Open(Value::Kind::List); }
    bool end_object() override { return Close(); }
    bool end_array() override { return Close(); }

    bool key(std::string& key) override {
        OpenValue& parent = m_open.back();
        parent.key = key;
        parent.keyPosition = NextToken();
        if (!parent.keys.insert(key).second) {
            throw InputError(parent.keyPosition,
                             fmt::format("the key {} is given twice; keep one", Quote(key)));
        }
        return true;
    }

    bool parse_error(size_t offset, const std::string& /*token*/,
                     const Json::exception& error) override {
        std::string_view cause = error.what();
        const size_t dash = cause.find(" - ");
        cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
        throw InputError(m_source.PositionAt(offset - 1),
                         "this is not valid JSON: " + Printable(cause.substr(0, 200)));
    }

  private:
    struct OpenValue {
        Value value;
        std::string key;
        Position keyPosition;
        std::set<std::string> keys;
    };

    Position NextToken() {
        const size_t start = m_source.Text().find_first_not_of(" \t\n,:", m_read);
        m_read = static_cast<size_t>(m_input.pubseekoff(0, std::ios::cur, std::ios::in));
        return m_source.PositionAt(start);
    }

    bool Plain(std::string text) { return Scalar(Value::Kind::Plain, std::move(text)); }
    bool Scalar(Value::Kind kind, std::string text) {
        return Attach({kind, NextToken(), std::move(text)});
    }

    bool Open(Value::Kind kind) {
        m_open.push_back({.value = Value(kind, NextToken())});
        if (m_open.size() > MAX_NESTING) {
            RefuseNesting(m_open.back().value.Where());
        }
        return true;
    }

    bool Close() {
        NextToken();
        Value value = std::move(m_open.back().value);
        m_open.pop_back();
        return Attach(std::move(value));
    }

    bool Attach(Value value) {
        if (m_open.empty()) {
            m_root = std::move(value);
        } else if (OpenValue& parent = m_open.back(); parent.value.IsList()) {
            parent.value.Append(std::move(value));
        } else {
            parent.value.Add(parent.key, std::move(value), parent.keyPosition);
        }
        return true;
    }

    const SourceText& m_source;
    std::streambuf& m_input;
    size_t m_read = 0;
    std::vector<OpenValue> m_open;
    Value m_root;
};

std::string JsonString(const std::string& text) {
    return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

void WriteJson(const Value& value, size_t depth, std::string& out);

/// Writes a list's items or a map's entries; `keys` is empty for a list.
void WriteMembers(const std::vector<const Value*>& members,
                  const std::vector<const std::string*>& keys, size_t depth, std::string& out) {
    const bool oneLine =
        std::ranges::none_of(members, [](const Value* v) { return v->IsList() || v->IsMap(); });
    const std::string lineBreak = oneLine ? "" : "\n" + std::string(2 * depth, ' ');
    for (size_t i = 0; i < members.size(); ++i) {
        out += i == 0 ? "" : oneLine ? ", " : ",";
        out += oneLine ? "" : lineBreak + "  ";
        out += keys.empty() ? "" : JsonString(*keys[i]) + ": ";
        WriteJson(*members[i], depth + 1, out);
    }
    out += lineBreak;
}

void WriteJson(const Value& value, size_t depth, std::string& out) {
    std::vector<const Value*> members;
    std::vector<const std::string*> keys;
    switch (value.GetKind()) {
    case Value::Kind::Null:
        out += "null";
        return;
    case Value::Kind::Plain:
        // A plain word of YAML needs quotes in JSON.
        out += Json::accept(value.AsText()) ? value.AsText() : JsonString(value.AsText());
        return;
    case Value::Kind::Quoted:
        out += JsonString(value.AsText());
        return;
    case Value::Kind::List:
        for (const Value& item : value.AsList()) {
            members.push_back(&item);
        }
        break;
    case Value::Kind::Map:
        for (const Value::Entry& entry : value.AsMap()) {
            members.push_back(&entry.value);
            keys.push_back(&entry.key);
        }
        break;
    }
    out += value.IsList() ? '[' : '{';
    WriteMembers(members, keys, depth, out);
    out += value.IsList() ? ']' : '}';
}

} // namespace

Value ParseJson(const SourceText& source) {
    std::istringstream input(source.Text());
    JsonTreeBuilder builder(source, *input.rdbuf());
    Json::sax_parse(input, &builder);
    return builder.TakeRoot();
}

std::string ToJson(const Value& value) {
    std::string out;
    WriteJson(value, 0, out);
    out += '\n';
    return out;
}

} // namespace sdnsim
