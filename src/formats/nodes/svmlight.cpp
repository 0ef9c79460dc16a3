// svmlight and LIBSVM: "class index:value index:value ... # comment". Line i is node i, unless no
// two lines start alike: then they start with ids.
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

bool is_pair(std::string_view field) {
    const std::size_t colon = field.find(':');
    return colon != npos && plain_integer(field.substr(0, colon)) &&
           real_number(field.substr(colon + 1));
}

void add_pair(const Tokenizer& line, std::string_view field, SparseMatrix& matrix) {
    const std::size_t colon = field.find(':');
    const Index index = plain_integer(field.substr(0, colon)).value_or(-1);
    const auto value = static_cast<float>(
        colon == npos ? NAN : real_number(field.substr(colon + 1)).value_or(NAN));
    if (index < 0 || index >= most_features || !std::isfinite(value))
        line.fail("expected index:value, with an index below {} and a finite value, found {}",
                  most_features, in_quotes(field));
    matrix.columns.push_back(static_cast<std::int32_t>(index));
    matrix.values.push_back(value);
}

// The format counts from 1, but scikit-learn writes it from 0.
void count_features_from_zero(FeatureRows& features, Reading& reading) {
    SparseMatrix& matrix = features.matrix;
    if (matrix.columns.empty()) throw InputError("it gives no node a feature");
    const auto [least, most] = std::ranges::minmax(matrix.columns);
    const std::string& given = reading.options.first_feature;
    const int first = given.empty() ? least > 0 : given == "1";
    if (least < first)
        throw InputError("it has a feature 0, but features count from 1; see --first-feature");
    if (given.empty() && first == 1)
        reading.note("no feature has the index 0, so they count from 1; see --first-feature");
    for (std::int32_t& column : matrix.columns) column -= first;
    matrix.width = most + 1 - first;
    features.first_index = first;
}

bool start_with_ids(const std::vector<std::string>& starts, std::size_t distinct,
                    const InputOptions& options) {
    if (options.id_column == "none" || distinct < starts.size() ||
        std::ranges::count(starts, "") > 0)
        return false;
    // A handful of new nodes, given without a graph, may well be of different classes.
    const auto could_be_class = [](const std::string& start) {
        return real_number(start).value_or(HUGE_VAL) <= 20;
    };
    return !options.input.empty() || !std::ranges::all_of(starts, could_be_class);
}

bool is_svmlight(std::string_view text, const Reading& reading) {
    if (reading.given != Given::features || reading.parquet) return false;
    text = text.substr(0, text.find('\n', std::min<std::size_t>(text.size() - 1, 4096)) + 1);
    return std::ranges::any_of(split_list(text, "\n"), [](std::string_view line) {
        const std::vector<std::string_view> fields = split_list(line.substr(0, 256), " \t");
        // In a table, "7,2024-01-05 12:30" has a time of day.
        return !line.starts_with('#') && fields.size() > 1 && !fields[0].empty() &&
               !is_date(split_list(fields[0], ",;\"").back()) &&
               (is_pair(fields[1]) || fields[1].starts_with("qid:"));
    });
}

// Takes labels too, if the lines start with them.
void read_svmlight(std::string_view text, Reading& reading) {
    const InputOptions& options = reading.options;
    FeatureRows features{.width_is_lower_bound = true};
    std::vector<std::string> starts;
    for (Tokenizer line(text); line.next_filled();) {
        const bool has_start = !is_pair(line[0]);
        starts.emplace_back(has_start ? line[0] : "");
        for (const std::string_view field : line.fields().subspan(has_start ? 1 : 0)) {
            if (field.starts_with('#')) break;
            if (!field.starts_with("qid:")) add_pair(line, field, features.matrix);
        }
        features.matrix.end_row();
        features.lines.push_back(line.line());
    }
    count_features_from_zero(features, reading);

    const std::set<std::string_view> distinct(starts.begin(), starts.end());
    if (start_with_ids(starts, distinct.size(), options)) {
        for (const std::string& id : starts) features.ids.push_back(reading.parts.ids.key(id));
        reading.note(
            "no two lines start alike, so they start with ids; if with classes, say --id-column "
            "none");
    } else if (distinct.size() > 1 &&
               (options.labels.empty() || options.labels == options.features)) {
        LabelRows labels{{.lines = features.lines}};
        LabelCollector collector;
        for (const std::string& start : starts) {
            labels.multi_label = labels.multi_label || start.find(',') != npos;
            collector.add_field(start, true);
            collector.end_row();
        }
        reading.parts.labels = collector.finish(std::move(labels));
        reading.details.emplace_back("classes first");
    }
    reading.parts.features = std::move(features);
}

}  // namespace

extern const Format svmlight_format{"svmlight", is_svmlight, read_svmlight, Serves::nodes};

}  // namespace ucmf::formats
