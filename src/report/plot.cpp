#include "ucmf/report/plot.hpp"

#include "ucmf/core/format.hpp"
#include "ucmf/core/lists.hpp"
#include "ucmf/results/escaping.hpp"

namespace ucmf {
namespace {

// The area within a panel that axes enclose.
constexpr int chart_height = 200;
constexpr double area_left = 42;
constexpr double area_right = panel_width - 12;
constexpr double area_top = 8;
constexpr double area_bottom = chart_height - 34;

constexpr Index most_points_in_line = 400;

struct Interval {
    double low = INFINITY;
    double high = -INFINITY;

    void include(double value) {
        low = std::min(low, value);
        high = std::max(high, value);
    }
    double width() const { return high - low; }
    double middle() const { return (low + high) / 2; }
};

// Maps values to pixels.
struct Scale {
    Interval values;
    double from;
    double to;

    double operator()(double value) const {
        if (!(values.width() > 0)) return (from + to) / 2;
        return from + (value - values.low) / values.width() * (to - from);
    }
};

// 1, 2 or 5 times a power of ten, such that about four steps cover the values.
double round_step(const Interval& values) {
    const double least = std::max(values.width(), std::abs(values.high) * 1e-3) / 5;
    if (!std::isnormal(least)) return 1;
    const double power = std::pow(10, std::floor(std::log10(least)));
    for (const double multiple : {1, 2, 5})
        if (multiple * power >= least) return multiple * power;
    return 10 * power;
}

std::vector<double> multiples_within(const Interval& values, double step) {
    std::vector<double> ticks;
    const double first = std::ceil(values.low / step - 1e-6);
    for (int tick = 0; tick < 12 && first + tick <= values.high / step + 1e-6; ++tick)
        ticks.push_back((first + tick) * step);
    return ticks;
}

std::string svg_text(double x, double y, std::string_view anchor, std::string_view content,
                     std::string_view style = R"(font-size="11.5" opacity=".7")") {
    return fmt::format(
        R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="currentColor" {}>{}</text>)", x, y,
        anchor, style, html_escaped(content));
}

std::string line(double x1, double y1, double x2, double y2, std::string_view stroke,
                 double opacity) {
    return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" opacity="{}"/>)", x1,
                       y1, x2, y2, stroke, opacity);
}

std::string box(double x, double y, double width, double height, Index number) {
    return fmt::format(R"(<rect x="{:.2f}" y="{:.1f}" width="{:.2f}" height="{:.1f}" fill="{}"/>)",
                       x, y, std::max(0.0, width), std::max(0.0, height), colour(number));
}

std::string disc(double x, double y, double radius, Index number) {
    return fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" fill="{}"/>)", x, y, radius,
                       colour(number));
}

// The end of a name says most, so the start goes.
std::string shortened(std::string name, std::size_t characters) {
    if (character_count(name) <= characters) return name;
    while (character_count(name) >= characters || (name.front() & 0xC0) == 0x80) name.erase(0, 1);
    return "…" + name;
}

// Draws the grid and its labels, widened to round values.
Scale draw_y_axis(Panel& panel, const Interval& values) {
    const double step = round_step(values);
    const double low = std::floor(values.low / step) * step;
    const Scale y{
        {low, std::max(std::ceil(values.high / step) * step, low + step)}, area_bottom, area_top};
    for (const double tick : multiples_within(y.values, step))
        panel.elements +=
            line(area_left, y(tick), area_right, y(tick), "currentColor", 0.13) +
            svg_text(area_left - 5, y(tick) + 3.5, "end", fmt::format("{:.6g}", tick));
    return y;
}

void draw_x_tick(Panel& panel, double x, double value) {
    panel.elements += line(x, area_bottom, x, area_bottom + 3, "currentColor", 0.4) +
                      svg_text(x, area_bottom + 15, "middle", fmt::format("{:.6g}", value));
}

Panel chart_panel(std::string title, const std::string& x_label) {
    return {std::move(title), "", chart_height,
            svg_text((area_left + area_right) / 2, chart_height - 4, "middle", x_label)};
}

struct Drawable {
    std::vector<Curve> curves;
    Interval x;
    Interval y;
};

// The finite points, thinned to as many as a panel can show.
Drawable drawable(std::vector<Curve> curves) {
    Drawable result;
    for (Curve& curve : curves) {
        std::erase_if(curve.points, [](const Curve::Point& point) {
            return !std::isfinite(point.x + point.y + point.deviation);
        });
        const Index count = std::ssize(curve.points);
        const Index kept = std::min(count, most_points_in_line);
        for (Index at = 0; at < kept; ++at) {
            const Curve::Point point =
                curve.points[at * (count - 1) / std::max<Index>(kept - 1, 1)];
            curve.points[at] = point;
            result.x.include(point.x);
            result.y.include(point.y - point.deviation);
            result.y.include(point.y + point.deviation);
        }
        curve.points.resize(kept);
        if (kept > 0) result.curves.push_back(std::move(curve));
    }
    return result;
}

std::string polyline(const Curve& curve, const Scale& x, const Scale& y) {
    if (curve.points.size() == 1)
        return disc(x(curve.points[0].x), y(curve.points[0].y), 2.5, curve.colour);
    std::string points;
    for (const Curve::Point& point : curve.points)
        points += fmt::format("{:.1f},{:.1f} ", x(point.x), y(point.y));
    return fmt::format(
        R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="1.6" opacity=".9" )"
        R"(stroke-linejoin="round"/>)",
        points, colour(curve.colour));
}

}  // namespace

std::string colour(Index number) {
    constexpr std::array palette{"#2f6fdb", "#ee8026", "#1fa37a", "#d9434e", "#8d5fd3",
                                 "#35b6d4", "#d6b018", "#e377b8", "#8c6a4f", "#7fae2e"};
    if (number < 0) return "#a9b1bb";
    if (number < std::ssize(palette)) return palette[number];
    return fmt::format("hsl({},55%,{}%)", number * 137 % 360, number % 2 == 0 ? 34 : 72);
}

Curve Curve::of(Index colour, const std::vector<double>& xs, const std::vector<double>& ys,
                double factor) {
    return {colour, tabulate(std::ssize(xs), [&](Index at) {
                return Point{xs[at], factor * ys[at]};
            })};
}

Panel line_chart(std::string title, const std::string& x_label, std::vector<Curve> curves,
                 Axes axes) {
    Drawable data = drawable(std::move(curves));
    data.x.include(0);
    if (axes == Axes::percent) data.x = data.y = {0, 100};
    if (data.curves.empty()) return {};
    Panel panel = chart_panel(std::move(title), x_label);
    const Scale x{data.x, area_left, area_right};
    const Scale y = draw_y_axis(panel, data.y);
    for (const double tick : multiples_within(data.x, round_step(data.x)))
        draw_x_tick(panel, x(tick), tick);
    for (const Curve& curve : data.curves) panel.elements += polyline(curve, x, y);
    return panel;
}

Panel sweep_chart(std::string title, const std::string& x_label, std::vector<Curve> curves) {
    for (Curve& curve : curves)
        for (Curve::Point& point : curve.points) point.x = std::log(point.x);
    const Drawable data = drawable(std::move(curves));
    if (data.curves.empty()) return {};
    Panel panel = chart_panel(std::move(title), x_label);
    const Scale x{data.x, area_left + 12, area_right - 12};
    const Scale y = draw_y_axis(panel, data.y);
    std::set<double> ticks;
    for (const Curve& curve : data.curves) {
        panel.elements += polyline(curve, x, y);
        for (const Curve::Point& point : curve.points) {
            ticks.insert(point.x);
            panel.elements += line(x(point.x), y(point.y - point.deviation), x(point.x),
                                   y(point.y + point.deviation), colour(curve.colour), 1) +
                              disc(x(point.x), y(point.y), 2.5, curve.colour);
        }
    }
    for (const double tick : ticks) draw_x_tick(panel, x(tick), std::exp(tick));
    return panel;
}

Panel bar_chart(std::string title, const std::vector<Bar>& bars, double whole) {
    constexpr int row_height = 38;
    Interval values{0, std::max(whole, 1e-300)};
    for (const Bar& bar : bars) values.include(bar.value + bar.deviation);
    const Scale x{values, 0, panel_width};
    Panel panel{std::move(title)};
    for (const Bar& bar : bars) {
        const double top = panel.height;
        panel.elements +=
            svg_text(0, top + 15, "start", shortened(bar.name, 28), R"(font-size="12.5")") +
            svg_text(panel_width, top + 15, "end", bar.value_text,
                     R"(font-size="12.5" font-weight="600")") +
            R"(<g opacity=".2">)" + box(0, top + 21, panel_width, 11, no_colour) + "</g>" +
            box(0, top + 21, std::max(x(bar.value), 1.0), 11, bar.colour);
        if (bar.deviation > 0)
            panel.elements += line(std::max(x(bar.value - bar.deviation), 0.0), top + 26.5,
                                   x(bar.value + bar.deviation), top + 26.5, "currentColor", 0.9);
        panel.height += row_height;
    }
    return panel;
}

Panel column_chart(std::string title, const std::string& x_label, const std::vector<Layer>& layers,
                   double top) {
    Panel panel = chart_panel(std::move(title), x_label);
    const Index count = std::ssize(layers.front().values);
    const Scale x{{-0.5, count - 0.5}, area_left, area_right};
    const Scale y = draw_y_axis(panel, {0, top});
    const double width = std::min((x(1) - x(0)) * (count > 64 ? 1 : 0.72), 48.0);
    // Smoothed edges would make thin columns pale.
    panel.elements += R"(<g shape-rendering="crispEdges">)";
    for (Index column = 0; column < count; ++column) {
        double base = 0;
        for (const Layer& layer : layers) {
            const double summit = base + layer.values[column];
            panel.elements +=
                box(x(column) - width / 2, y(summit), width, y(base) - y(summit), layer.colour);
            base = summit;
        }
    }
    panel.elements += "</g>";
    for (const double tick : multiples_within(x.values, count <= 10 ? 1 : round_step(x.values)))
        draw_x_tick(panel, x(tick), tick);
    return panel;
}

Panel scatter_chart(std::string title, const std::vector<Dot>& dots) {
    Interval across;
    Interval down;
    for (const Dot& dot : dots) {
        across.include(dot.x);
        down.include(dot.y);
    }
    const double reach = std::max(across.width(), down.width()) / 2;
    const Scale place{{-reach, reach}, 12, panel_width - 12};
    Panel panel{std::move(title), "", panel_width};
    panel.elements =
        fmt::format(R"(<rect width="{0}" height="{0}" rx="6" fill="currentColor" opacity=".035"/>)"
                    R"(<g fill-opacity=".8">)",
                    panel_width);
    for (const Dot& dot : dots)
        panel.elements += disc(place(dot.x - across.middle()), place(dot.y - down.middle()),
                               dots.size() > 500 ? 1.9 : 3, dot.colour);
    panel.elements += "</g>";
    return panel;
}

Panel agreement_chart(std::string title, const std::string& x_label, const std::vector<Dot>& dots) {
    if (dots.empty()) return {};
    Interval values;
    for (const Dot& dot : dots)
        for (const double value : {dot.x, dot.y}) values.include(value);
    Panel panel = chart_panel(std::move(title), x_label);
    const Scale y = draw_y_axis(panel, values);
    const Scale x{y.values, area_left, area_right};
    for (const double tick : multiples_within(x.values, round_step(x.values)))
        draw_x_tick(panel, x(tick), tick);
    panel.elements +=
        line(area_left, y(x.values.low), area_right, y(x.values.high), colour(no_colour), 1) +
        R"(<g fill-opacity=".5">)";
    for (const Dot& dot : dots) panel.elements += disc(x(dot.x), y(dot.y), 1.9, dot.colour);
    panel.elements += "</g>";
    return panel;
}

std::string to_svg(const Figure& figure) {
    constexpr int margin = 16;
    constexpr int columns = 2;
    constexpr int width = margin + columns * (panel_width + margin);
    std::string body;
    int left = margin;
    int top = margin;
    for (const LegendEntry& entry : figure.legend) {
        const int length = 28 + 7 * static_cast<int>(character_count(entry.name));
        if (left > margin && left + length > width) {
            left = margin;
            top += 18;
        }
        body += disc(left + 5, top + 6, 5, entry.colour) +
                svg_text(left + 14, top + 10, "start", entry.name, R"(font-size="12")");
        left += length;
    }
    int bottom = top + (figure.legend.empty() ? 0 : 24);
    for (std::size_t at = 0; at < figure.panels.size(); ++at) {
        const Panel& panel = figure.panels[at];
        if (at % columns == 0) top = bottom;
        body += fmt::format(
            "\n<g transform=\"translate({},{})\">{}{}</g>",
            margin + at % columns * (panel_width + margin), top + 20,
            svg_text(0, -8, "start", panel.title, R"(font-size="12" font-weight="600")"),
            panel.elements);
        bottom = std::max(bottom, top + 20 + panel.height + margin);
    }
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" )"
        R"(height="{1}" font-family="sans-serif" color="#1c2430"><title>{2}</title>)"
        R"(<rect width="100%" height="100%" fill="#fff"/>{3}</svg>)"
        "\n",
        width, bottom, html_escaped(figure.title), body);
}

}  // namespace ucmf
