// Each kind of compression is undone by its own library. libarchive could stand for all four, but
// it does not check gzip's CRC, ends without a word at a damaged bzip2 header, and refuses zstd's
// long windows.
#include "ucmf/text/file_bytes.hpp"

#include <bzlib.h>
#include <lzma.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "ucmf/core/huge_pages.hpp"
#include "ucmf/core/pulse.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/text/limits.hpp"

namespace ucmf::text {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t piece_bytes = 1 << 20;
constexpr const char* packed_endings[] = {".gz", ".zst", ".xz", ".bz2"};

// Undoes some of one compressed stream, and moves both arguments past what it used and wrote.
enum class Progress { going, ended, damaged };
using Unpack = std::function<Progress(std::string_view& packed, std::span<char>& room)>;

// zlib, liblzma and libbz2 give the same names to a stream's four cursors, and return 0 for
// success.
template <class Stream>
Unpack unpack_by_cursors(auto start, auto step, auto finish, int ended, int starved = 0) {
    const std::shared_ptr<Stream> stream(new Stream{}, [finish](Stream* old) {
        finish(old);
        delete old;
    });
    if (start(stream.get()) != 0) throw std::bad_alloc();
    return [=](std::string_view& packed, std::span<char>& room) {
        // None of them writes to its input.
        stream->next_in =
            reinterpret_cast<decltype(Stream::next_in)>(const_cast<char*>(packed.data()));
        stream->avail_in = static_cast<unsigned>(packed.size());
        stream->next_out = reinterpret_cast<decltype(Stream::next_out)>(room.data());
        stream->avail_out = static_cast<unsigned>(room.size());
        const int status = step(stream.get());
        packed.remove_prefix(packed.size() - stream->avail_in);
        room = room.last(stream->avail_out);
        if (status == ended) return Progress::ended;
        return status == 0 || status == starved ? Progress::going : Progress::damaged;
    };
}

Unpack start_gzip() {
    constexpr int with_gzip_header = 16;
    return unpack_by_cursors<z_stream>(
        [](z_stream* stream) { return inflateInit2(stream, with_gzip_header + MAX_WBITS); },
        [](z_stream* stream) { return inflate(stream, Z_NO_FLUSH); }, inflateEnd, Z_STREAM_END,
        Z_BUF_ERROR);
}

Unpack start_xz() {
    return unpack_by_cursors<lzma_stream>(
        [](lzma_stream* stream) { return lzma_stream_decoder(stream, UINT64_MAX, 0); },
        [](lzma_stream* stream) { return lzma_code(stream, LZMA_RUN); }, lzma_end, LZMA_STREAM_END,
        LZMA_BUF_ERROR);
}

Unpack start_bzip2() {
    return unpack_by_cursors<bz_stream>(
        [](bz_stream* stream) { return BZ2_bzDecompressInit(stream, 0, 0); }, BZ2_bzDecompress,
        BZ2_bzDecompressEnd, BZ_STREAM_END);
}

Unpack start_zstd() {
    const std::shared_ptr<ZSTD_DCtx> stream(ZSTD_createDCtx(), ZSTD_freeDCtx);
    if (!stream) throw std::bad_alloc();
    // Large dumps are written with --long=31. The window is touched only as it fills.
    ZSTD_DCtx_setParameter(stream.get(), ZSTD_d_windowLogMax, 31);
    return [stream](std::string_view& packed, std::span<char>& room) {
        ZSTD_inBuffer in{packed.data(), packed.size(), 0};
        ZSTD_outBuffer out{room.data(), room.size(), 0};
        const std::size_t status = ZSTD_decompressStream(stream.get(), &out, &in);
        if (ZSTD_isError(status) != 0) return Progress::damaged;
        packed.remove_prefix(in.pos);
        room = room.subspan(out.pos);
        return status == 0 ? Progress::ended : Progress::going;
    };
}

struct Codec {
    std::string_view name;
    Unpack (*start)() = nullptr;  // Null for plain bytes.
};

Codec codec_for(std::string_view start) {
    if (start.starts_with("\x1F\x8B")) return {"gzip", start_gzip};
    if (start.starts_with("\3757zXZ")) return {"xz", start_xz};
    if (start.size() < 4) return {};
    // pzstd puts a skippable frame before each real one.
    const bool skippable = (start[0] & 0xF0) == 0x50 && start.substr(1, 3) == "\x2A\x4D\x18";
    if (start.starts_with("\x28\xB5\x2F\xFD") || skippable) return {"zstd", start_zstd};
    const std::string_view block = start.substr(4, 6);  // The first, or the end of an empty stream.
    if (start.starts_with("BZh") && (block == "1AY&SY" || block == "\x17rE8P\x90"))
        return {"bzip2", start_bzip2};
    return {};
}

class ByteSource {
public:
    explicit ByteSource(const std::string& path)
        : file_(path == standard_input ? fdopen(dup(STDIN_FILENO), "rb")
                                       : std::fopen(path.c_str(), "rb"),
                std::fclose) {
        if (!file_) throw InputError("cannot open it: {}", std::strerror(errno));
        std::error_code unknown;
        if (const auto size = fs::file_size(path, unknown); !unknown && path != standard_input)
            size_ = static_cast<Index>(size);
    }

    /// 0 for a pipe.
    Index size() const { return size_; }

    /// The coming bytes: enough for a signature, unless the file ends. The caller uses them up.
    std::string_view& ahead() {
        if (ahead_.size() >= signature_bytes || std::feof(file_.get()) != 0) return ahead_;
        if (fetched_ > 0) lone_pulse(fetched_, size_);
        const std::size_t kept = ahead_.size();
        std::memmove(buffer_.data(), ahead_.data(), kept);
        const std::size_t count = std::fread(&buffer_[kept], 1, piece_bytes - kept, file_.get());
        if (std::ferror(file_.get()) != 0)
            throw InputError("cannot read it: {}", std::strerror(errno));
        fetched_ += static_cast<Index>(count);
        return ahead_ = {buffer_.data(), kept + count};
    }
    Index used() const { return fetched_ - std::ssize(ahead_); }

private:
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::string buffer_ = std::string(piece_bytes, '\0');
    std::string_view ahead_ = std::string_view(buffer_).substr(piece_bytes);
    Index size_ = 0;
    Index fetched_ = 0;
};

// Binary files have no lines, and JSON and XML need none.
bool is_made_of_lines(std::string_view start) {
    start = without_byte_order_mark(start.substr(0, 4096));
    if (start.find('\0') != std::string_view::npos || start.starts_with('\x80') ||
        start.starts_with("PAR1"))
        return false;
    const std::size_t first = start.find_first_not_of(" \t\r\n");
    return first == std::string_view::npos || start.find_first_of("{[<") != first;
}

// A file's content as it comes in, so that one without end is refused early.
struct GrowingContent {
    std::string& bytes;
    Index unbroken = 0;  // Bytes since the last piece with a line's end.

    void append(std::string_view piece) {
        if (bytes.empty() && piece.size() == piece_bytes &&
            piece.find_first_not_of('\0') == std::string_view::npos)
            throw InputError("it starts with a megabyte of zero bytes; expected a graph's data");
        if (bytes.size() + piece.size() > bytes.capacity())
            reserve_large(bytes, 2 * bytes.size() + piece.size());
        bytes.append(piece);
        const bool ends_line = piece.find('\n') != std::string_view::npos ||
                               piece.find('\r') != std::string_view::npos;
        unbroken = ends_line ? 0 : unbroken + std::ssize(piece);
        if (unbroken > most_line_bytes && is_made_of_lines(bytes)) check_line_lengths(bytes);
    }
};

// Streams may follow each other, as cat and parallel compressors leave them.
Codec codec_after(const Codec& last, ByteSource& source) {
    while (source.ahead().starts_with('\0')) source.ahead().remove_prefix(1);
    const Codec next = codec_for(source.ahead());
    // gunzip, too, passes over the rest.
    if (next.start == nullptr && !source.ahead().empty() && last.name != "gzip")
        throw InputError("its {} data is damaged", last.name);
    return next;
}

void unpack_all(ByteSource& source, GrowingContent& content) {
    constexpr std::size_t watched_pieces = free_unpacked_bytes / piece_bytes;
    std::string piece(piece_bytes, '\0');
    std::vector<Index> used_before;  // For each piece.
    Codec codec = codec_for(source.ahead());
    for (Unpack unpack = codec.start(); unpack;) {
        used_before.push_back(source.used());
        std::span<char> room(piece);
        while (unpack && !room.empty()) {
            const std::size_t free = room.size();
            const bool drained = source.ahead().empty();
            const Progress progress = unpack(source.ahead(), room);
            if (progress == Progress::damaged)
                throw InputError("its {} data is damaged", codec.name);
            if (progress == Progress::ended) {
                codec = codec_after(codec, source);
                unpack = codec.start != nullptr ? codec.start() : nullptr;
            } else if (drained && room.size() == free) {
                throw InputError("its {} data is truncated", codec.name);
            }
        }
        content.append({piece.data(), piece_bytes - room.size()});
        if (used_before.size() >= watched_pieces)
            check_expansion(source.used() - used_before[used_before.size() - watched_pieces],
                            free_unpacked_bytes);
    }
}

}  // namespace

bool is_folder(const std::string& path) {
    std::error_code unknown;
    return path != standard_input && fs::is_directory(path, unknown);
}

bool is_file_on_disk(const std::string& path) {
    std::error_code unknown;
    return path != standard_input && fs::is_regular_file(path, unknown);
}

bool is_compressed(std::string_view start) {
    return codec_for(start).start != nullptr;
}

FileBytes read_file_or_nothing(const std::string& path) {
    if (is_folder(path)) throw InputError("it is a folder; expected a file");
    ByteSource source(path);
    FileBytes file;
    reserve_large(file.bytes, source.size() + 1);
    GrowingContent content{file.bytes};
    file.as_on_disk = !is_compressed(source.ahead());
    if (!file.as_on_disk) unpack_all(source, content);
    while (file.as_on_disk && !source.ahead().empty())
        content.append(std::exchange(source.ahead(), ""));
    return file;
}

FileBytes read_file(const std::string& path) {
    FileBytes file = read_file_or_nothing(path);
    if (file.bytes.empty()) throw InputError("the file is empty");
    return file;
}

std::string find_plain_or_packed(const std::string& path) {
    std::error_code unknown;
    if (fs::exists(path, unknown)) return path;
    for (const char* ending : packed_endings)
        if (fs::exists(path + ending, unknown)) return path + ending;
    return "";
}

std::string_view unpacked_name(std::string_view path) {
    for (const std::string_view ending : packed_endings)
        if (path.ends_with(ending)) return path.substr(0, path.size() - ending.size());
    return path;
}

PlainFile::PlainFile(const std::string& original, const FileBytes& file) : path_(original) {
    std::error_code unknown;
    if (file.as_on_disk && is_file_on_disk(original)) return;
    path_ = fs::temp_directory_path() / "ucmf-XXXXXX";
    const int descriptor = mkstemp(path_.data());
    if (descriptor < 0) throw RunError("cannot unpack {} to {}", original, path_);
    close(descriptor);
    temporary_ = true;
    if (std::ofstream(path_, std::ios::binary) << file.bytes << std::flush) return;
    fs::remove(path_, unknown);
    throw RunError("cannot unpack {} to {}; is the disk full?", original, path_);
}

PlainFile::~PlainFile() {
    std::error_code ignored;
    if (temporary_) fs::remove(path_, ignored);
}

}  // namespace ucmf::text
