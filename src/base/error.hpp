// The one exception that the core throws on purpose. The bridge turns it into an ereport().
#pragma once

#include <exception>
#include <string>
#include <string_view>

namespace gm {

namespace sqlstate {
inline constexpr const char* kUnsupported = "0A000";
inline constexpr const char* kTooManyRows = "21000";
inline constexpr const char* kOutOfRange = "22003";
inline constexpr const char* kNullValue = "22004";
inline constexpr const char* kBadEncoding = "22021";
inline constexpr const char* kInvalidParameter = "22023";
inline constexpr const char* kLengthMismatch = "22026";
inline constexpr const char* kArrayShape = "2202E";
inline constexpr const char* kBadText = "22P02";
inline constexpr const char* kBadBinary = "22P03";
inline constexpr const char* kNoPrivilege = "42501";
inline constexpr const char* kAmbiguousColumn = "42702";
inline constexpr const char* kUndefinedColumn = "42703";
inline constexpr const char* kUndefinedObject = "42704";
inline constexpr const char* kWrongObjectType = "42809";
inline constexpr const char* kUndefinedTable = "42P01";
inline constexpr const char* kUndefinedParameter = "42P02";
inline constexpr const char* kMemoryLimit = "53400";
inline constexpr const char* kLimitExceeded = "54000";
inline constexpr const char* kWrongState = "55000";
inline constexpr const char* kDamagedValue = "XX001";
inline constexpr const char* kDamagedIndex = "XX002";
}  // namespace sqlstate

// The message is in lower case and names the value at fault; hint and detail are sentences.
class Error : public std::exception {
public:
    Error(const char* code, std::string message, std::string hint = {}, std::string detail = {});

    const char* what() const noexcept override { return message.c_str(); }

    const char* code;
    std::string message;
    std::string hint;
    std::string detail;
};

// A user's text in double quotes, cut short if long, and always valid UTF-8.
std::string in_quotes(std::string_view text);

// The shortest text that reads back as the number, with PostgreSQL's spelling of NaN and Infinity.
std::string number_text(double value);

// "1 node", "2 nodes".
std::string counted(size_t count, const std::string& noun);

// Raises "`name` must be `rule`, not `value`" unless `holds`.
void require_argument(bool holds, std::string_view name, std::string_view rule, double value);

}  // namespace gm
