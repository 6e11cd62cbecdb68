#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// What Islet and islet-solver say to each other. A frame is its length as 64 bits, then its members in the
// machine's own byte order. Each request gets any number of progress replies, then one final reply.
namespace islet::protocol {

/// Both programs come from one build; this catches a helper left over from another.
inline constexpr std::int32_t version = 3;
/// Stands for an absent bound.
inline constexpr double unbounded = 1e30;

/// Brings the helper's copy of the model up to date, and solves it warm.
struct Request {
    std::int32_t protocol_version = version;
    /// A helper keeps any number of models, each in its slot. With `is_new`, the slot is emptied first.
    std::int32_t slot = 0;
    std::int32_t is_new = 0;
    /// For every column. New ones come last, and appear only in added rows.
    std::vector<double> column_lower, column_upper, cost;
    /// Positions of rows to remove before any is added.
    std::vector<std::int32_t> removed_rows;
    std::vector<std::int32_t> added_starts{0}, added_columns;
    std::vector<double> added_coefficients;
    /// For each added row: the position of the removed one whose place in the basis it takes, or -1.
    std::vector<std::int32_t> replaced_rows;
    /// For every row, after those changes.
    std::vector<double> row_lower, row_upper;
    /// With none, the model is solved as a linear programme.
    std::vector<std::int32_t> integer_columns;
    /// For each of those: lower numbers are branched on first.
    std::vector<std::int32_t> priorities;
    /// Values of the integer columns in a known plan, or nothing.
    std::vector<double> start;
    double relative_gap = 0, absolute_gap = 0;
    std::int32_t seed = 1;
    /// 0 for no limit.
    std::int32_t most_nodes = 0;

    template <class Archive>
    void visit(Archive& archive) {
        archive(protocol_version, slot, is_new, column_lower, column_upper, cost, removed_rows, added_starts,
                added_columns, added_coefficients, replaced_rows, row_lower, row_upper, integer_columns,
                priorities, start, relative_gap, absolute_gap, seed, most_nodes);
    }
};

enum class Answer : std::int32_t { progress, optimal, out_of_nodes, infeasible, unbounded_below, gave_up };

struct Reply {
    Answer answer = Answer::progress;
    double objective = 0;
    double bound = -unbounded;
    /// A progress reply has values only when it brings a better plan.
    std::vector<double> values, duals;
    /// Since the last reply: about the seconds that a usual core takes, counted from pivots and nodes so that
    /// every computer gives the same figure.
    double work_s = 0;

    template <class Archive>
    void visit(Archive& archive) {
        archive(answer, objective, bound, values, duals, work_s);
    }
};

using FrameLength = std::uint64_t;

class Writer {
public:
    template <class... Members>
    void operator()(Members const&... members) {
        (put(members), ...);
    }

    template <class Message>
    static std::string frame(Message& message) {
        Writer writer;
        writer(FrameLength{});
        message.visit(writer);
        FrameLength const length = writer.bytes_.size() - sizeof(FrameLength);
        std::memcpy(writer.bytes_.data(), &length, sizeof length);
        return std::move(writer.bytes_);
    }

private:
    template <class T>
    void put(T const& value) {
        bytes_.append(reinterpret_cast<char const*>(&value), sizeof value);
    }

    template <class T>
    void put(std::vector<T> const& values) {
        put(FrameLength{values.size()});
        if (!values.empty())
            bytes_.append(reinterpret_cast<char const*>(values.data()), values.size() * sizeof(T));
    }

    std::string bytes_;
};

class Reader {
public:
    template <class... Members>
    void operator()(Members&... members) {
        (get(members), ...);
    }

    /// From a frame without its length.
    template <class Message>
    static Message message(std::string_view bytes) {
        Reader reader;
        reader.rest_ = bytes;
        Message result;
        result.visit(reader);
        return result;
    }

private:
    void require(FrameLength count, std::size_t size) const {
        if (count > rest_.size() / size)
            throw std::runtime_error{"a message between Islet and its solver was cut short"};
    }

    void take(void* target, std::size_t size) {
        require(size, 1);
        if (size > 0)
            std::memcpy(target, rest_.data(), size);
        rest_.remove_prefix(size);
    }

    template <class T>
    void get(T& value) {
        take(&value, sizeof value);
    }

    template <class T>
    void get(std::vector<T>& values) {
        FrameLength count = 0;
        get(count);
        require(count, sizeof(T));
        values.resize(count);
        take(values.data(), count * sizeof(T));
    }

    std::string_view rest_;
};

} // namespace islet::protocol
