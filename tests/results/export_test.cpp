#include "ucmf/results/export.hpp"

#include <fstream>

#include "support/made_up_result.hpp"
#include "ucmf/results/escaping.hpp"

namespace ucmf::test {
namespace {

std::string exported_predictions(const MadeUpResult& result, bool with_labels) {
    const Scratch scratch;
    const std::string path = result.write(scratch);
    write_export({path, path + ".csv", Export::Content::predictions, with_labels});
    std::string text;
    std::getline(std::ifstream(path + ".csv"), text, '\0');
    return text;
}

TEST_CASE("each predicted class has a line, and a node's known classes share a field") {
    const MadeUpResult result{
        .ids = {"x", "y"},
        .integers = {{"/predicted_labels", {0, 0, 0, 1, 0, 1}, 3},
                     {"/nodes/labels", {0, 1, 0, 1, 0, 1}, 3},
                     {"/nodes/split", {0, 1}}},
        .reals = {{"/probabilities", {0.1F, 0.1F, 0.1F, 0.9F, 0.1F, 0.6F}, 3}}};
    CHECK(exported_predictions(result, false) == "id,class,probability\nx,,\ny,a,0.9\ny,c,0.6\n");
    CHECK(exported_predictions(result, true) ==
          "id,class,probability,label,split\nx,,,b,\ny,a,0.9,a|c,train\ny,c,0.6,a|c,train\n");
}

TEST_CASE("a CSV field is quoted where it must be, and a formula is guarded unless verbatim") {
    CsvFields field;
    for (const char* harmless : {"-7", "+1.5e3", "a=b", ""}) CHECK(field(harmless) == harmless);
    CHECK(field("say \"hi\"") == R"("say ""hi""")");
    CHECK(field(" padded") == R"(" padded")");
    CHECK(field.guarded == 0);
    for (const std::string formula : {"=1+1", "@me", "-2+3", "+x"}) {
        CHECK(field(formula) == "'" + formula);
        CHECK(CsvFields{.verbatim = true}(formula) == formula);
    }
    CHECK(field("=a,b") == R"("'=a,b")");
    CHECK(field.guarded == 5);
}

TEST_CASE("markup and control characters stay text") {
    CHECK(html_escaped("<a b=\"c\">&\x1b") == R"(&lt;a b=&quot;c&quot;&gt;&amp;\x1b)");
    CHECK(markdown_escaped("a|<b>*c* _d e_f") == R"(a\|&lt;b&gt;\*c\* \_d e_f)");
}

}  // namespace
}  // namespace ucmf::test
