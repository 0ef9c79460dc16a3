// Guessers fill a Schema, and readers obey one, whatever the table's names suggest.
#include <doctest/doctest.h>

#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

using enum Meaning;
using enum Certainty;
using Claims = std::vector<Claim>;

struct OpenTable {
    InputOptions options;
    GraphParts parts;
    Reading reading;
    Table table;

    OpenTable(Given option, std::string_view text, InputOptions flags = {})
        : options(std::move(flags)),
          reading(options, parts, option),
          table(text, hints_for(reading), reading) {}

    Schema with(Claims claims) const {
        Schema schema = Schema::blank(table);
        schema.claims = std::move(claims);
        return schema;
    }
};

Claims guessed_for(Given option, std::string_view text, InputOptions flags = {}) {
    constexpr std::array guessers{guess_edge_schema, guess_feature_schema, guess_label_schema,
                                  guess_split_schema};
    OpenTable open(option, text, std::move(flags));
    return guessers[static_cast<int>(option)](open.table, open.reading).claims;
}

TEST_CASE("a schema finds its claims, and the columns without one") {
    const Schema schema{
        .width = 4,
        .claims = {
            {id, 2, given}, {feature, 3, guessed}, {feature, 0, guessed}, {label, 2, given}}};
    CHECK(schema.column(id) == 2);
    CHECK(schema.column(label) == 2);
    CHECK_FALSE(schema.column(weight));
    CHECK(schema.columns(feature) == std::vector<Index>{3, 0});
    CHECK(schema.unclaimed({0, 1, 2, 3}) == std::vector<Index>{1});
    CHECK(schema.has(id, given));
    CHECK_FALSE(schema.has(id, guessed));
}

TEST_CASE("an edge list's schema says how sure it is") {
    constexpr std::string_view named = "weight,to,from\n2,a,b\n3,b,c\n";
    CHECK(guessed_for(Given::input, named) ==
          Claims{{source, 2, evident}, {target, 1, evident}, {weight, 0, evident}});
    CHECK(guessed_for(Given::input, named, {.source_column = "from", .weight_column = "1"}) ==
          Claims{{source, 2, given}, {target, 1, evident}, {weight, 0, given}});
    CHECK(guessed_for(Given::input, "1 2\n2 3\n") ==
          Claims{{source, 0, evident}, {target, 1, evident}});
    CHECK(guessed_for(Given::input, "1 2 0.5\n2 3 1.5\n") ==
          Claims{{source, 0, guessed}, {target, 1, guessed}, {weight, 2, guessed}});
    CHECK(guessed_for(Given::input, "a b {}\nb c {}\n").back() == Claim{attributes, 2, evident});
}

TEST_CASE("a feature table's schema follows flags, then a stored model, then values") {
    constexpr std::string_view people =
        "id,age,team,town,split\n1,30,red,Ely,train\n2,41,red,Rye,test\n3,52,blue,Ely,val\n";
    CHECK(guessed_for(Given::features, people) == Claims{{id, 0, evident},
                                                         {split, 4, evident},
                                                         {label, 3, guessed},
                                                         {feature, 1, guessed},
                                                         {feature, 2, guessed}});
    CHECK(guessed_for(
              Given::features, people,
              {.label_column = "team", .ignore_columns = "town", .categorical_columns = "age"}) ==
          Claims{{id, 0, evident},
                 {split, 4, evident},
                 {label, 2, given},
                 {category, 1, given},
                 {ignored, 3, given}});
    const InputOptions for_model{.follows_model = true,
                                 .earlier_reading = Remembered{.class_column = "team"}.to_text()};
    CHECK(guessed_for(Given::features, people, for_model)[2] == Claim{label, 2, remembered});
    CHECK(guessed_for(Given::features, "node,feature,value\n1,cats,2\n1,dogs,1\n") ==
          Claims{{id, 0, guessed}, {feature_name, 1, evident}, {feature_value, 2, evident}});
}

TEST_CASE("the schemas of labels and splits") {
    CHECK(guessed_for(Given::labels, ",who,class\n0,ann,a\n1,bob,b\n") ==
          Claims{{id, 1, guessed}, {row_number, 0, evident}, {label, 2, evident}});
    CHECK(guessed_for(Given::labels, "id,cats,dogs\n7,0,1\n8,1,1\n", {.multi_label = true}) ==
          Claims{{id, 0, evident}, {indicator, 1, guessed}, {indicator, 2, guessed}});
    CHECK(guessed_for(Given::split, "id,age,train_mask\n7,30,1\n8,41,0\n") ==
          Claims{{id, 0, evident}, {mask, 2, evident}});
    CHECK_THROWS_WITH_AS(guessed_for(Given::labels, "id,p,q\n7,a,b\n8,b,a\n"),
                         doctest::Contains("--label-column"), InputError);
}

TEST_CASE("the reader of edges obeys its schema, not the header") {
    OpenTable open(Given::input, "source,target,weight\n1,2,7\n3,4,8\n");
    read_edge_rows(open.table,
                   open.with({{source, 2, given}, {target, 0, given}, {weight, 1, given}}),
                   open.reading);
    CHECK(open.parts.edges.ends == std::vector<Index>{7, 1, 8, 3});
    CHECK(open.parts.edges.weights == std::vector<float>{2, 4});
}

TEST_CASE("rows may be uneven only if the user gave the ends") {
    const auto read = [](Certainty certainty) {
        OpenTable open(Given::input, "1,2\n2,3\n3,4,5\n");
        read_edge_rows(open.table, open.with({{source, 0, certainty}, {target, 1, certainty}}),
                       open.reading);
        return open.parts.edges.size();
    };
    CHECK(read(given) == 3);
    CHECK_THROWS_AS(read(guessed), InputError);
}

TEST_CASE("the reader of features obeys its schema, and notes a class that was guessed") {
    OpenTable open(Given::features, "id,size,kind,label\n1,10,a,5\n2,20,b,6\n");
    read_feature_rows(open.table,
                      open.with({{id, 1, given}, {label, 2, guessed}, {category, 3, given}}),
                      open.reading);
    REQUIRE(open.parts.features);
    REQUIRE(open.parts.labels);
    CHECK(open.parts.features->ids == std::vector<Key>{10, 20});
    CHECK(open.parts.features->names == std::vector<std::string>{"label=5", "label=6"});
    CHECK(open.parts.labels->class_names == std::vector<std::string>{"a", "b"});
    CHECK(open.reading.notes.back().starts_with("took column 3 ('kind') for the classes"));
}

}  // namespace
}  // namespace ucmf::formats
