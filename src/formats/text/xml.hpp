// XML through pugixml, which fetches nothing and expands no entities, under our memory limit and cancel.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "base/cancel.hpp"

namespace gm::formats {

// The name of the first element, without its prefix. Empty unless the text starts as XML does.
std::string_view xml_root_name(std::string_view text);

// Namespaces are ignored, since exports get them wrong or leave them out.
std::string_view local_name(pugi::xml_node element);

template <class Visit>
void for_each_child(pugi::xml_node parent, std::string_view name, Visit visit) {
    for (const pugi::xml_node child : parent.children()) {
        poll_cancel();
        if (child.type() == pugi::node_element && local_name(child) == name) visit(child);
    }
}

// Only one may live at a time, because pugixml's allocator is global.
class XmlDocument {
public:
    // Every element at the top must be a `root`. There are several if files were joined.
    XmlDocument(std::string_view text, std::string_view root);

    pugi::xml_node top() const { return document_; }
    size_t offset(pugi::xml_node node) const { return std::max<ptrdiff_t>(node.offset_debug(), 0); }
    std::string_view required(pugi::xml_node element, const char* attribute) const;
    [[noreturn]] void fail(pugi::xml_node at, const std::string& cause, std::string hint = {}) const;

private:
    // Other libraries in the process may use pugixml too, so its allocator is ours only for this long.
    class CountedAllocator {
    public:
        CountedAllocator();
        CountedAllocator(const CountedAllocator&) = delete;
        CountedAllocator& operator=(const CountedAllocator&) = delete;
        ~CountedAllocator() { pugi::set_memory_management_functions(allocate_, free_); }

    private:
        pugi::allocation_function allocate_ = pugi::get_memory_allocation_function();
        pugi::deallocation_function free_ = pugi::get_memory_deallocation_function();
    };

    std::string_view text_;
    std::string buffer_;
    CountedAllocator allocator_;
    pugi::xml_document document_;
};

}  // namespace gm::formats
