#include "src/base/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <fstream>
#include <optional>

#include "src/base/diagnostics.hpp"
#include "src/base/limits.hpp"

namespace yeenest {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  const bool failed = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
  iconv_close(converter);
  if (failed) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// Our files start with an ASCII character, so zero bytes betray a wide encoding that has no mark.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe") || bytes[1] == '\0') return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::string decode_text(std::string bytes) {
  std::optional<std::string> text;
  for (const char* encoding : {wide_encoding(bytes), "UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (!text && encoding != nullptr) text = to_utf8(bytes, encoding);
  }
  if (text) bytes = std::move(*text);
  std::string_view rest = bytes;
  while (rest.starts_with("\xef\xbb\xbf")) rest.remove_prefix(3);
  if (rest.ends_with('\x1a')) rest.remove_suffix(1);  // the end-of-file mark of DOS
  std::string plain;
  for (std::size_t at = 0; at < rest.size(); ++at) {
    if (rest.substr(at, 2) != "\r\n") plain += rest[at] == '\r' ? '\n' : rest[at];
  }
  return plain;
}

std::string read_file(const std::filesystem::path& file, std::size_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) {
    throw input_error(Code{"unreadable_file"}, fmt::format("{}: is a folder; name a file", file.string()));
  }
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw input_error(Code{"unreadable_file"}, fmt::format("{}: cannot be read: {}", file.string(),
                                                           std::generic_category().message(errno)));
  }
  std::string bytes;
  std::string piece(65536, '\0');
  const std::uintmax_t size = std::filesystem::file_size(file, ignored);  // a pipe has none
  if (!ignored && size <= most_bytes) bytes.reserve(size);
  while (stream.read(piece.data(), std::ssize(piece)).gcount() > 0) {
    bytes.append(piece, 0, stream.gcount());
    if (bytes.size() > most_bytes || (size > most_bytes && !ignored)) {
      throw input_error(Code{"unreadable_file"},
                        fmt::format("{}: has {}{} bytes, and is larger than the limit of {} MiB ({} bytes)",
                                    file.string(), ignored ? "at least " : "",
                                    ignored ? bytes.size() : std::max<std::uintmax_t>(size, bytes.size()),
                                    most_bytes >> 20U, most_bytes));
    }
  }
  return bytes;
}

std::string read_text_file(const std::filesystem::path& file) {
  return decode_text(read_file(file, limits::text_bytes));
}

}  // namespace yeenest
