// SVG elements. They use no style sheet, marker or id, so pictures can share a web page or go into an editor.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "draw/geometry.hpp"

namespace gm::draw {

struct Stroke {
    std::string_view colour;
    double width = 1;
    bool dashed = false;
};

struct Font {
    double size;
    std::string_view colour;
    bool centred = true;
    bool bold = false;
    bool italic = false;
};

// An estimate, since the viewer chooses the font.
double text_width(std::string_view text, double font_size);

// At most that many characters, the last an ellipsis if some are left out.
std::string cut_short(std::string_view text, size_t characters);

// Collects elements, and the box that they cover. All text is escaped here.
class Canvas {
public:
    // Groups may nest. A viewer shows the tooltip under the mouse.
    void open_group(std::string_view classes, std::string_view tooltip = {});
    void close_group();

    void capsule(Point centre, Capsule shape, std::string_view fill, const Stroke& outline);
    void rectangle(const Box& box, std::string_view fill, const Stroke& outline);
    // Two points give a line, three a quadratic Bezier curve and four a cubic one.
    void curve(std::span<const Point> controls, const Stroke& stroke);
    void triangle(Point a, Point b, Point c, std::string_view fill);
    // The anchor is half way up the text.
    void text(Point anchor, std::string_view text, const Font& font);
    void paste(const Canvas& other, Point shift, double scale = 1);

    const Box& bounds() const { return bounds_; }
    // A whole file, with a margin and a white ground.
    std::string document() const;

private:
    void rounded_box(const Box& box, double radius, std::string_view fill, const Stroke& outline);
    void attribute(std::string_view name, std::string_view value);
    void attribute(std::string_view name, double value);
    void stroke_attributes(const Stroke& stroke);

    std::string body_;
    Box bounds_;
};

}  // namespace gm::draw
