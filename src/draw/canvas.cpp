#include "draw/canvas.hpp"

#include "base/cancel.hpp"
#include "base/escape.hpp"
#include "base/utf8.hpp"

namespace gm::draw {
namespace {

constexpr std::string_view kEllipsis = "\xE2\x80\xA6";

// To a tenth of a pixel, whatever the locale.
std::string number(double value) {
    const long tenths = std::lround(std::abs(value) * 10);
    std::string text = (value < 0 && tenths > 0 ? "-" : "") + std::to_string(tenths / 10);
    if (tenths % 10 != 0) text += '.' + std::to_string(tenths % 10);
    return text;
}

std::string pair(Point point) {
    return number(point.x) + ',' + number(point.y);
}

// The database's encoding may lack the ellipsis that cut_short() adds, so it is written as a reference.
std::string markup(std::string_view text) {
    std::string out = xml_escaped(text);
    for (size_t at = 0; (at = out.find(kEllipsis, at)) != std::string::npos;) {
        out.replace(at, kEllipsis.size(), "&#8230;");
    }
    return out;
}

// In ems, roughly as in Helvetica. A character counts at its first byte.
double width_of(char c) {
    const auto byte = static_cast<uint8_t>(c);
    if (byte >= 0x80) return byte < 0xC0 ? 0 : byte < 0xE0 ? 0.65 : 1;
    const auto among = [c](std::string_view set) { return set.find(c) != std::string_view::npos; };
    if (among("Ifijlrt !'(),-./:;[]|")) return 0.3;
    if (among("MWmw%@")) return 0.9;
    return c >= 'A' && c <= 'Z' ? 0.71 : 0.56;
}

}  // namespace

double text_width(std::string_view text, double font_size) {
    double ems = 0;
    for (const char c : text) ems += width_of(c);
    return ems * font_size;
}

std::string cut_short(std::string_view text, size_t characters) {
    size_t last = 0;
    size_t end = 0;
    for (size_t count = 0; count < characters && end < text.size(); ++count) {
        last = end;
        end += std::max<size_t>(1, utf8_character_length(text.substr(end)));
    }
    if (end == text.size()) return std::string(text);
    // It cuts at a space if it can, since part of a word could be mistaken for another word, such as a gene's
    // number.
    const size_t space = text.rfind(' ', last);
    if (space != std::string_view::npos && space >= last / 3) last = space;
    return std::string(text.substr(0, last)).append(kEllipsis);
}

void Canvas::attribute(std::string_view name, std::string_view value) {
    body_.append(" ").append(name).append("=\"").append(value).append("\"");
}

void Canvas::attribute(std::string_view name, double value) {
    attribute(name, number(value));
}

void Canvas::stroke_attributes(const Stroke& stroke) {
    if (stroke.colour.empty()) return;
    attribute("stroke", stroke.colour);
    attribute("stroke-width", stroke.width);
    if (stroke.dashed) attribute("stroke-dasharray", "4 3");
}

void Canvas::open_group(std::string_view classes, std::string_view tooltip) {
    poll_cancel();
    body_ += "<g";
    attribute("class", classes);
    body_ += tooltip.empty() ? ">" : "><title>" + markup(tooltip) + "</title>";
}

void Canvas::close_group() {
    body_ += "</g>\n";
}

void Canvas::rounded_box(const Box& box, double radius, std::string_view fill, const Stroke& outline) {
    bounds_.include(box);
    body_ += "<rect";
    attribute("x", box.low.x);
    attribute("y", box.low.y);
    attribute("width", box.width());
    attribute("height", box.height());
    attribute("rx", radius);
    attribute("fill", fill);
    stroke_attributes(outline);
    body_ += "/>";
}

void Canvas::capsule(Point centre, Capsule shape, std::string_view fill, const Stroke& outline) {
    rounded_box(Box::around(centre, shape.half()), shape.radius, fill, outline);
}

void Canvas::rectangle(const Box& box, std::string_view fill, const Stroke& outline) {
    rounded_box(box, 3, fill, outline);
}

void Canvas::curve(std::span<const Point> controls, const Stroke& stroke) {
    std::string path = 'M' + pair(controls[0]) + ' ' + "LQC"[controls.size() - 2];
    for (const Point point : controls.subspan(1)) path += pair(point) + ' ';
    path.pop_back();
    for (const Point point : controls) bounds_.include({point, point});
    body_ += "<path";
    attribute("d", path);
    attribute("fill", "none");
    stroke_attributes(stroke);
    body_ += "/>";
}

void Canvas::triangle(Point a, Point b, Point c, std::string_view fill) {
    body_ += "<polygon";
    attribute("points", pair(a) + ' ' + pair(b) + ' ' + pair(c));
    attribute("fill", fill);
    body_ += "/>";
}

void Canvas::text(Point anchor, std::string_view text, const Font& font) {
    const Point half{text_width(text, font.size) * (font.bold ? 0.54 : 0.5), font.size * 0.6};
    bounds_.include(Box::around(font.centred ? anchor : anchor + Point{half.x, 0}, half));
    body_ += "<text";
    attribute("x", anchor.x);
    // Not every viewer knows dominant-baseline.
    attribute("y", anchor.y + font.size * 0.35);
    attribute("font-size", font.size);
    attribute("fill", font.colour);
    if (font.centred) attribute("text-anchor", "middle");
    if (font.bold) attribute("font-weight", "bold");
    if (font.italic) attribute("font-style", "italic");
    body_ += '>' + markup(text) + "</text>";
}

void Canvas::paste(const Canvas& other, Point shift, double scale) {
    bounds_.include({other.bounds_.low * scale + shift, other.bounds_.high * scale + shift});
    body_ += "<g";
    attribute("transform",
              "translate(" + pair(shift) + (scale == 1 ? ")" : ") scale(" + number(scale) + ')'));
    body_.append(">\n").append(other.body_).append("</g>\n");
}

std::string Canvas::document() const {
    constexpr double kMargin = 12;
    const std::string width = number(std::ceil(bounds_.width() + 2 * kMargin));
    const std::string height = number(std::ceil(bounds_.height() + 2 * kMargin));
    const std::string size = "width=\"" + width + "\" height=\"" + height + '"';
    Canvas page;
    page.body_ = "<svg xmlns=\"http://www.w3.org/2000/svg\" " + size + " viewBox=\"0 0 " + width + ' ' +
                 height + "\" font-family=\"Helvetica, Arial, sans-serif\">\n<rect " + size +
                 " fill=\"#fff\"/>\n";
    page.paste(*this, Point{kMargin, kMargin} - bounds_.low);
    page.body_ += "</svg>";
    return std::move(page.body_);
}

}  // namespace gm::draw
