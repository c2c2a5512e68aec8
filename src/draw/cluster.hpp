// One connected piece of a layout, and the steps that place it.
#pragma once

#include <cstdint>
#include <vector>

#include "draw/geometry.hpp"

namespace gm::draw {

// Its members are numbered from 0.
struct Cluster {
    struct Link {
        uint32_t a;
        uint32_t b;
        int flow;          // the arcs from a to b, less those from b to a
        unsigned scenes;   // a bit for each scene that has it
        Point least_span;  // between the outlines, for arrowheads and a label
    };

    // The members a and d hang on the ends b and c of a double bond, on one side of it or on both.
    struct Torsion {
        uint32_t a, b, c, d;
        bool cis;
    };

    std::vector<Capsule> shapes;
    std::vector<unsigned> scenes;  // for each member; two that share no scene are free to overlap
    std::vector<Link> links;
    std::vector<Torsion> torsions;
    bool skeletal = false;  // to be drawn as chemists draw, with regular rings and zigzag chains
    std::vector<Point> places;

    uint32_t size() const { return shapes.size(); }
    // Between the centres of its ends, if it is level and if it is upright.
    Point room_for(const Link& link) const {
        return shapes[link.a].half() + link.least_span + shapes[link.b].half();
    }
    bool seen_together(uint32_t a, uint32_t b) const { return (scenes[a] & scenes[b]) != 0; }
};

// How far apart two members should be, a typical link being 1, and how much that matters.
struct Spring {
    uint16_t a;
    uint16_t b;
    float length;
    float weight;
};

// springs.cpp: one for each pair that is seen together.
std::vector<Spring> springs_of(const Cluster& cluster);

// stress.cpp: finds places that strain the springs little, in about `effort` moves or the fewest that serve.
void minimise_stress(Cluster& cluster, std::vector<Spring> springs, size_t effort);

// spacing.cpp: scales the places to pixels, and moves nodes off each other and, where it can, off the links.
// Wide labels get a wide layout, stretched by no more than `most_stretch`.
void make_room(Cluster& cluster, double most_stretch);

}  // namespace gm::draw
