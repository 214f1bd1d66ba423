// The console's files, which the build embeds in the program.

#ifndef VANE_CLIENT_GATEWAY_CONSOLE_FILES_H_
#define VANE_CLIENT_GATEWAY_CONSOLE_FILES_H_

#include <span>
#include <string_view>

namespace vane {

struct ConsoleFile {
  std::string_view path;  // "/" for the page, and "/console/NAME" for the rest.
  std::string_view content_type;
  std::string_view bytes;
};

// The Content-Security-Policy to serve them with. It allows no inline script or
// style, nothing from another origin, and no parsing of a string as markup.
inline constexpr char kConsolePolicy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'";

// The files live as long as the program.
std::span<const ConsoleFile> ConsoleFiles();

}  // namespace vane

#endif  // VANE_CLIENT_GATEWAY_CONSOLE_FILES_H_
