#include "ucmf/core/text.hpp"

#include <cctype>
#include <filesystem>

namespace ucmf {

std::string format_bytes(double bytes) {
    constexpr std::array units{"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
    std::size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < units.size(); ++unit) bytes /= 1024;
    return fmt::format("{:.{}f} {}", bytes, unit == 0 ? 0 : 1, units[unit]);
}

std::string plural(Index count, std::string_view noun) {
    if (count == 1) return std::string(noun);
    return fmt::format("{}{}", noun, noun.ends_with('s') ? "es" : "s");
}

std::string number_of(Index count, std::string_view noun) {
    return fmt::format("{} {}", count, plural(count, noun));
}

std::string printable(std::string_view text) {
    std::string safe;
    for (const unsigned char byte : text)
        safe += byte < 0x20 || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, byte);
    return safe;
}

std::string_view without_byte_order_mark(std::string_view text) {
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    return text.substr(text.starts_with(mark) ? mark.size() : 0);
}

std::string lower_case_extension(const std::string& path) {
    std::string extension = std::filesystem::path(path).extension().string();
    for (char& letter : extension)
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return extension;
}

std::string shell_quoted(std::string_view text) {
    const auto is_plain = [](unsigned char byte) {
        return std::isalnum(byte) != 0 ||
               std::string_view("_-+=/.,:@%").find(byte) != std::string_view::npos;
    };
    if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
    std::string quoted = "'";
    for (const char character : text) {
        if (character == '\'') quoted += "'\\'";
        quoted += character;
    }
    return quoted + "'";
}

}  // namespace ucmf
