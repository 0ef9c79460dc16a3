#include "ucmf/formats/exports/xml.hpp"

#include "ucmf/text/limits.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::formats {

using namespace text;

pugi::xml_document parse_xml(std::string_view text) {
    pugi::xml_document document;
    const pugi::xml_parse_result parsed = document.load_buffer(
        text.data(), text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
    if (!parsed)
        throw InputError("line {}: its XML is damaged or truncated: {}",
                         line_at(text, parsed.offset), parsed.description());
    // Left as they are, references to entities would pass for ids and values.
    for (const pugi::xml_node child : document.children())
        if (child.type() == pugi::node_doctype &&
            std::string_view(child.value()).find("<!ENTITY") != npos)
            throw InputError(
                "it defines XML entities, which are never loaded; write their text in place");
    return document;
}

std::string_view tag_of(const pugi::xml_node& element) {
    const std::string_view name = element.name();
    return name.substr(name.find(':') + 1);
}

}  // namespace ucmf::formats
