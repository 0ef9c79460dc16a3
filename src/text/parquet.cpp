#ifdef UCMF_WITH_PARQUET
#include <arrow/api.h>
#include <arrow/compute/cast.h>
#include <arrow/io/memory.h>
#include <parquet/arrow/reader.h>
#include <parquet/file_reader.h>
#include <parquet/metadata.h>
#endif

#include "ucmf/text/file_bytes.hpp"
#include "ucmf/text/json.hpp"
#include "ucmf/text/limits.hpp"
#include "ucmf/text/tokenizer.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::text {

bool is_parquet(std::string_view bytes) {
    return bytes.starts_with("PAR1\x15") || (bytes.starts_with("PAR1") && bytes.ends_with("PAR1"));
}

#ifdef UCMF_WITH_PARQUET

namespace {

void require_ok(const arrow::Status& status) {
    if (!status.ok()) throw InputError("cannot read it as Parquet: {}", status.message());
}

template <class T>
T value_of(arrow::Result<T> result) {
    require_ok(result.status());
    return std::move(result).ValueUnsafe();
}

void append_field(std::string_view field, std::string& table) {
    if (field.find_first_not_of("0123456789.-") == std::string_view::npos) {
        table += field;
        return;
    }
    table += '"';
    for (const char byte : field) {
        if (byte == '"') table += '"';
        table += byte == '\n' || byte == '\r' || byte == '\0' ? ' ' : byte;
    }
    table += '"';
}

// One column of a batch of rows. Structures, maps and binary data give empty cells.
class SpelledArray {
public:
    explicit SpelledArray(std::shared_ptr<arrow::Array> array)
        : is_numeric_(arrow::is_numeric(array->type_id())) {
        if (arrow::is_list(array->type_id())) {
            const auto as_lists =
                arrow::compute::Cast(*array, arrow::large_list(arrow::large_utf8()));
            if (!as_lists.ok()) return;
            lists_ = std::static_pointer_cast<arrow::LargeListArray>(*as_lists);
            array = lists_->values();
        }
        const auto as_texts = arrow::compute::Cast(*array, arrow::large_utf8());
        if (as_texts.ok()) texts_ = std::static_pointer_cast<arrow::LargeStringArray>(*as_texts);
    }

    void append_cell(Index row, std::string& table, ParquetFacts& facts) const {
        if (!texts_ || (lists_ ? lists_->IsNull(row) : texts_->IsNull(row))) return;
        if (!lists_) {
            const std::string_view value = texts_->GetView(row);
            if (!is_numeric_ && !value.empty() && (is_missing(value) || trimmed(value) != value))
                facts.literal_words.emplace(value);
            return append_field(value, table);
        }
        std::string list = "[";
        for (Index at = lists_->value_offset(row); at < lists_->value_offset(row + 1); ++at)
            list.append(list.size() > 1 ? "," : "").append(texts_->GetView(at));
        append_field(list + "]", table);
    }

private:
    bool is_numeric_;
    std::shared_ptr<arrow::LargeListArray> lists_;
    std::shared_ptr<arrow::LargeStringArray> texts_;
};

// pandas does not store an index that rises evenly, but describes it.
struct RangeIndex {
    std::string name;
    Index start = 0;
    Index step = 1;
};

// The range, if it says more than the order of the rows does.
std::optional<RangeIndex> find_index(const arrow::Schema& schema, ParquetFacts& facts) {
    facts.index.clear();
    if (!schema.metadata() || !schema.metadata()->Contains("pandas")) return {};
    RangeIndex range;
    walk_json(
        value_of(schema.metadata()->Get("pandas")), [&](JsonPath path, const JsonValue& value) {
            if (path.size() < 2 || path[0].key != "index_columns" || !value.is_single()) return;
            if (path.size() == 2) return facts.index.push_back(std::string(value.text));
            const Index number = static_cast<std::int32_t>(plain_integer(value.text).value_or(0));
            if (path[2].key == "name") range.name = value.text;
            if (path[2].key == "start") range.start = number;
            if (path[2].key == "step") range.step = number;
        });
    if (range.name.empty() || schema.GetFieldIndex(range.name) >= 0) return {};
    facts.index.push_back(range.name);
    return range;
}

std::string spell_out(std::string_view bytes, ParquetFacts& facts) {
    constexpr Index rows_a_batch = 1024;
    const auto buffer = std::make_shared<arrow::Buffer>(bytes);
    parquet::arrow::FileReaderBuilder builder;
    require_ok(builder.Open(std::make_shared<arrow::io::BufferReader>(buffer)));
    const std::unique_ptr<parquet::arrow::FileReader> file = value_of(builder.Build());
    const auto metadata = file->parquet_reader()->metadata();
    for (int group = 0; group < metadata->num_row_groups(); ++group)
        check_expansion(std::ssize(bytes), metadata->RowGroup(group)->total_byte_size());
    file->set_batch_size(rows_a_batch);
    const auto batches = value_of(file->GetRecordBatchReader());

    // pandas stores an index without a name last. In its CSV files that comes first.
    std::vector<int> order;
    std::string table;
    const std::shared_ptr<arrow::Schema> schema = batches->schema();
    const int index = schema->GetFieldIndex("__index_level_0__");
    if (index >= 0) order.push_back(index);
    for (int column = 0; column < schema->num_fields(); ++column)
        if (column != index) order.push_back(column);
    if (order.empty()) throw InputError("it has no columns");
    for (const int column : order) {
        if (column != index) append_field(schema->field(column)->name(), table);
        table += ',';
    }
    std::shared_ptr<arrow::Schema> described;
    require_ok(file->GetSchema(&described));
    std::optional<RangeIndex> range = find_index(*described, facts);
    if (range) {
        append_field(range->name, table);
        table += ',';
    }
    table.back() = '\n';

    while (const std::shared_ptr<arrow::RecordBatch> batch = value_of(batches->Next())) {
        std::vector<SpelledArray> columns;
        columns.reserve(order.size());
        for (const int column : order) columns.emplace_back(batch->column(column));
        for (Index row = 0; row < batch->num_rows(); ++row) {
            for (const SpelledArray& column : columns) {
                column.append_cell(row, table, facts);
                table += ',';
            }
            if (range)
                table +=
                    fmt::format("{},", std::exchange(range->start, range->start + range->step));
            table.back() = '\n';
            check_expansion(std::ssize(bytes), std::ssize(table));
        }
    }
    return table;
}

}  // namespace

std::string parquet_as_text(std::string_view bytes, ParquetFacts& facts) try {
    return spell_out(bytes, facts);
} catch (const parquet::ParquetException& error) {
    throw InputError("cannot read it as Parquet: {}", error.what());
}

#else

std::string parquet_as_text(std::string_view /*bytes*/, ParquetFacts& /*facts*/) {
    throw InputError(
        "it is a Parquet file, and this program was built without Apache Arrow; save it as CSV, or "
        "build where CMake finds Arrow's Parquet library");
}

#endif

}  // namespace ucmf::text
