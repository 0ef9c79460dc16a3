#include "ucmf/text/json.hpp"

#include <nlohmann/json.hpp>

#include "ucmf/text/limits.hpp"

namespace ucmf::text {
namespace {

class JsonWalk final : public nlohmann::json_sax<nlohmann::json> {
public:
    using Kind = JsonValue::Kind;

    explicit JsonWalk(const JsonVisit& visit) : visit_(visit) {}

    bool start_object(std::size_t) override { return open(Kind::object); }
    bool start_array(std::size_t) override { return open(Kind::list); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }
    bool key(string_t& name) override {
        path_.back().key = checked(name);
        return true;
    }
    bool string(string_t& text) override { return pass(Kind::text, checked(text)); }
    bool number_integer(number_integer_t value) override {
        return pass(Kind::number, std::to_string(value));
    }
    bool number_unsigned(number_unsigned_t value) override {
        return pass(Kind::number, std::to_string(value));
    }
    bool number_float(number_float_t, const string_t& text) override {
        return pass(Kind::number, text);
    }
    bool boolean(bool value) override { return pass(Kind::truth, value ? "true" : "false"); }
    bool null() override { return pass(Kind::null, ""); }
    bool binary(binary_t&) override { return null(); }
    bool parse_error(std::size_t, const std::string&,
                     const nlohmann::json::exception& error) override {
        const std::string_view message = error.what();  // "[json.exception.NAME] parse error at..."
        throw InputError("{}", message.substr(message.find(' ') + 1, 200));
    }

private:
    static const std::string& checked(const std::string& text) {
        if (text.find('\0') != std::string::npos) throw InputError("a text in it has a zero byte");
        return text;
    }
    bool pass(Kind kind, std::string_view text) {
        if (!path_.empty()) ++path_.back().position;
        visit_(path_, {kind, text});
        return true;
    }
    bool open(Kind kind) {
        if (std::ssize(path_) == most_nesting)
            throw InputError("it nests deeper than the limit of {}", most_nesting);
        pass(kind, "");
        path_.push_back({.in_list = kind == Kind::list});
        return true;
    }
    bool close() {
        path_.pop_back();
        return true;
    }

    const JsonVisit& visit_;
    std::vector<JsonStep> path_;
};

std::string with_null_for_nan(std::string_view text) {
    std::string mended;
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (!quoted && text.substr(at).starts_with("NaN")) {
            mended += "null";
            at += 2;
            continue;
        }
        mended += text[at];
        if (text[at] == '"') quoted = !quoted;
        if (text[at] == '\\' && at + 1 < text.size()) mended += text[++at];
    }
    return mended;
}

}  // namespace

void walk_strict_json(std::string_view text, const JsonVisit& visit) {
    JsonWalk walk(visit);
    nlohmann::json::sax_parse(text, &walk);
}

void walk_json(std::string_view text, const JsonVisit& visit) {
    if (text.find("NaN") == std::string_view::npos) return walk_strict_json(text, visit);
    walk_strict_json(with_null_for_nan(text), visit);
}

}  // namespace ucmf::text
