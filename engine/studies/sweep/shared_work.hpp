#pragma once

#include <any>
#include <list>
#include <memory>
#include <mutex>

namespace islet {

/// What the points of one sweep would otherwise each work out. A point's result does not depend on whether it
/// found anything here.
class SharedWork {
public:
    /// While it lives, the studies on this thread are points of that sweep.
    class Visit {
    public:
        explicit Visit(SharedWork& work) { current() = &work; }
        Visit(Visit const&) = delete;
        Visit& operator=(Visit const&) = delete;
        ~Visit() { current() = nullptr; }
    };

    static bool is_in_sweep() { return current() != nullptr; }

    /// What `make` gives, which must depend on nothing but the key. It takes about `bytes` to keep.
    template <class Key, class Make>
    static auto once(Key const& key, double bytes, Make make) {
        using Made = decltype(make());
        if (!current())
            return make();
        std::shared_ptr<Entry> const entry = current()->entry_for(key, bytes);
        std::scoped_lock const lock{entry->mutex};
        if (!entry->value.has_value())
            entry->value = make();
        return std::any_cast<Made>(entry->value);
    }

private:
    struct Entry {
        std::any key, value;
        double bytes = 0;
        /// Held while the value is made.
        std::mutex mutex;
    };

    static SharedWork*& current() {
        thread_local SharedWork* work = nullptr;
        return work;
    }

    template <class Key>
    std::shared_ptr<Entry> entry_for(Key const& key, double bytes) {
        constexpr double most_bytes = 3e8; // A few years' results, and a small part of the memory limit.
        std::scoped_lock const lock{mutex_};
        for (auto const& entry : entries_)
            if (auto const* known = std::any_cast<Key>(&entry->key); known && *known == key)
                return entry;
        // The oldest stay, since the field that varies fastest comes round to them first.
        for (; !entries_.empty() && bytes_ + bytes > most_bytes; entries_.pop_back())
            bytes_ -= entries_.back()->bytes;
        auto entry = entries_.emplace_back(std::make_shared<Entry>());
        entry->key = key;
        bytes_ += entry->bytes = bytes;
        return entry;
    }

    std::mutex mutex_;
    std::list<std::shared_ptr<Entry>> entries_;
    double bytes_ = 0;
};

} // namespace islet
