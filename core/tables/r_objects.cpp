#include "core/tables/r_objects.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/platform.h"
#include "core/base/problem.h"

#include <QScopeGuard>
#include <QtEndian>
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

// The format is that of "R Internals", section 1.8, in its usual binary (XDR) form.
namespace evenhand {
namespace {

enum class RType : std::uint8_t {
    Symbol = 1,
    Pairlist = 2,
    Closure = 3,
    Environment = 4,
    Promise = 5,
    Call = 6,
    Special = 7,
    Builtin = 8,
    Characters = 9,
    Logical = 10,
    Integer = 13,
    Real = 14,
    Complex = 15,
    Strings = 16,
    Dots = 17,
    List = 19,
    Expression = 20,
    Bytecode = 21,
    ExternalPointer = 22,
    WeakReference = 23,
    Raw = 24,
    S4 = 25,
    Altrep = 238,
    PairlistWithAttributes = 239,
    CallWithAttributes = 240,
    BaseEnvironment = 241,
    EmptyEnvironment = 242,
    RepeatedCode = 243,
    RepeatableCode = 244,
    Persistent = 247,
    Package = 248,
    Namespace = 249,
    BaseNamespace = 250,
    MissingArgument = 251,
    Unbound = 252,
    GlobalEnvironment = 253,
    Null = 254,
    Reference = 255,
};

/// The word that starts each object.
struct RHeader {
    std::uint32_t bits;

    RType type() const { return static_cast<RType>(bits & 0xFFU); }
    bool hasAttributes() const { return (bits & 0x200U) != 0; }
    bool hasTag() const { return (bits & 0x400U) != 0; }
    bool isMarkedLatin1() const { return (bits & 0x4000U) != 0; }
    bool isMarkedUtf8() const { return (bits & 0x8000U) != 0; }
    size_t reference() const { return bits >> 8U; }
    bool isPair() const {
        return type() == RType::Pairlist || type() == RType::Closure || type() == RType::Promise ||
               type() == RType::Call || type() == RType::Dots;
    }
};

class RObjectReader {
public:
    RObjectReader(std::string_view bytes, const std::string& path) : rest_(bytes), path_(path) {}

    RObject::Pointer readFile() {
        if (rest_.starts_with("RDX2\n") || rest_.starts_with("RDX3\n")) {
            take(5);
        }
        if (!rest_.starts_with("X\n")) {
            fail("it is in R's text form, is packed in an unknown way, or is not from R");
        }
        take(2);
        const std::uint32_t version = word();
        take(8); // The version of R that wrote it, and the oldest that can read it.
        if (version == 3) {
            nativeEncoding_ = take(word());
        } else if (version != 2) {
            fail(fmt::format("its format has the unknown version {}", version));
        }
        return readObject();
    }

private:
    using Pointer = RObject::Pointer;

    static constexpr size_t mostObjects = 2'000'000;
    static constexpr int deepest = 300;

    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(path_,
                         fmt::format("This cannot be read as an R data file: {}. In R, save the data frame alone "
                                     "with saveRDS or write.csv.",
                                     cause));
    }

    std::string_view take(size_t count) {
        if (count > rest_.size()) {
            fail("it is damaged or cut short");
        }
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }

    std::uint32_t word() { return qFromBigEndian<std::uint32_t>(take(4).data()); }

    size_t countedValues(size_t count) {
        if (count > limits::tableCells || (values_ += count) > limits::tableCells) {
            fail(fmt::format("it is damaged, or holds more than the limit of {} million values",
                             limits::tableCells / 1'000'000));
        }
        return count;
    }

    size_t length() { return countedValues(word()); }

    auto goDeeper() {
        if (++depth_ > deepest || ++objects_ > mostObjects) {
            fail("it holds too many objects, or objects that are nested too deeply");
        }
        return qScopeGuard([this] { --depth_; });
    }

    Pointer readObject() { return readObject({word()}); }

    Pointer readObject(RHeader header) {
        const auto level = goDeeper();
        if (header.isPair()) {
            return readPairs(header);
        }
        switch (header.type()) {
        case RType::BaseEnvironment:
        case RType::EmptyEnvironment:
        case RType::BaseNamespace:
        case RType::MissingArgument:
        case RType::Unbound:
        case RType::GlobalEnvironment:
        case RType::Null:
            return other_;
        case RType::Reference:
            return referenced(header.reference() > 0 ? header.reference() : word());
        case RType::Symbol:
            references_.push_back(std::make_shared<RObject>(RObject{.texts = {readString()}}));
            return references_.back();
        case RType::Persistent:
        case RType::Package:
        case RType::Namespace:
            word();
            readStrings();
            references_.push_back(other_);
            return other_;
        case RType::Environment:
            word(); // Whether it is locked.
            references_.push_back(other_);
            skipObjects(4); // Its parent, frame, hash table and attributes.
            return other_;
        case RType::Altrep:
            return readAltrep();
        default:
            RObject object = readContents(header.type());
            object.attributes = header.hasAttributes() ? readObject() : nullptr;
            return std::make_shared<RObject>(std::move(object));
        }
    }

    RObject readContents(RType type) {
        switch (type) {
        case RType::Logical:
            return {.kind = RObject::Kind::Logical, .numbers = readIntegers()};
        case RType::Integer:
            return {.kind = RObject::Kind::Number, .numbers = readIntegers()};
        case RType::Real:
            return {.kind = RObject::Kind::Number, .numbers = readReals()};
        case RType::Strings:
            return {.kind = RObject::Kind::Text, .texts = readStrings()};
        case RType::List:
        case RType::Expression:
            return readList();
        case RType::Complex:
            take(2 * sizeof(double) * length());
            break;
        case RType::Special:
        case RType::Builtin:
        case RType::Characters:
        case RType::Raw:
            take(word());
            break;
        case RType::ExternalPointer:
            references_.push_back(other_);
            skipObjects(2);
            break;
        case RType::WeakReference:
            references_.push_back(other_);
            break;
        case RType::Bytecode:
            word();
            skipBytecode();
            break;
        case RType::S4:
            break;
        default:
            fail("it is damaged");
        }
        return {};
    }

    Pointer referenced(size_t number) const {
        if (number == 0 || number > references_.size()) {
            fail("it is damaged");
        }
        return references_[number - 1];
    }

    Numbers readIntegers() {
        const std::string_view bytes = take(sizeof(std::int32_t) * length());
        Numbers numbers;
        for (size_t offset = 0; offset < bytes.size(); offset += sizeof(std::int32_t)) {
            const auto value = qFromBigEndian<std::int32_t>(bytes.data() + offset);
            numbers.push_back(value == INT32_MIN ? std::numeric_limits<double>::quiet_NaN() : value);
        }
        return numbers;
    }

    Numbers readReals() {
        const std::string_view bytes = take(sizeof(double) * length());
        Numbers numbers;
        for (size_t offset = 0; offset < bytes.size(); offset += sizeof(double)) {
            numbers.push_back(std::bit_cast<double>(qFromBigEndian<quint64>(bytes.data() + offset)));
        }
        return numbers;
    }

    std::string readString() {
        const RHeader header{word()};
        if (header.type() != RType::Characters) {
            fail("it is damaged");
        }
        const std::uint32_t size = word();
        return size == UINT32_MAX ? "" : decoded(take(size), header);
    }

    /// A string with no mark of its own is in the encoding that the file names. Older files name none.
    std::string decoded(std::string_view bytes, RHeader header) const {
        const QByteArrayView view(bytes.data(), std::ssize(bytes));
        if (header.isMarkedLatin1()) {
            return fromWesternEncoding(view).toStdString();
        }
        static const Names leftToGuess{"", "UTF-8", "ASCII", "US-ASCII", "ANSI_X3.4-1968", "unknown"};
        const bool isAscii = std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; });
        if (isAscii || header.isMarkedUtf8() || contains(leftToGuess, nativeEncoding_)) {
            return asUtf8(bytes);
        }
        const std::optional<QString> text = fromEncoding(nativeEncoding_, view);
        if (!text) {
            fail(fmt::format("its text is in the unknown encoding {}", inQuotes(asUtf8(nativeEncoding_))));
        }
        return text->toStdString();
    }

    Names readStrings() {
        Names texts;
        for (size_t left = length(); left > 0; --left) {
            texts.push_back(readString());
        }
        return texts;
    }

    RObject readList() {
        RObject list{RObject::Kind::List};
        for (size_t left = length(); left > 0; --left) {
            list.items.push_back(readObject());
        }
        return list;
    }

    /// A loop, since each pair holds the next one and a list may be long.
    Pointer readPairs(RHeader header) {
        RObject list{RObject::Kind::List};
        for (; header.isPair(); header = {word()}) {
            skipObjects(header.hasAttributes() ? 1 : 0);
            const Pointer tag = header.hasTag() ? readObject() : other_;
            list.tags.push_back(tag->texts.empty() ? "" : tag->texts.front());
            list.items.push_back(readObject());
        }
        readObject(header);
        return std::make_shared<RObject>(std::move(list));
    }

    /// R's compact forms of a vector: a sequence such as 1:n, a wrapped vector, or numbers not yet turned into text.
    /// The package arrow has forms of its own, which it saves as plain vectors.
    Pointer readAltrep() {
        const Pointer info = readObject();
        const Pointer state = readObject();
        const std::string form = info->items.empty() || info->items[0]->texts.empty() ? "" : info->items[0]->texts[0];
        RObject object;
        if (form.starts_with("compact_") && state->numbers.size() == 3) {
            object = sequenceOf(state->numbers[0], state->numbers[1], state->numbers[2]);
        } else if (form.starts_with("wrap_") && !state->items.empty()) {
            object = *state->items[0];
            countedValues(object.size());
        } else if (form.starts_with("arrow::")) {
            object = *state;
            countedValues(object.size());
        } else if (form == "deferred_string" && !state->items.empty()) {
            object.kind = RObject::Kind::Text;
            countedValues(state->items[0]->size());
            for (const double number : state->items[0]->numbers) {
                object.texts.push_back(std::isnan(number) ? "" : fmt::format("{:.15g}", number));
            }
        }
        object.attributes = readObject();
        return std::make_shared<RObject>(std::move(object));
    }

    RObject sequenceOf(double count, double first, double step) {
        const bool isPossible = count >= 0 && count <= static_cast<double>(limits::tableCells);
        RObject sequence{RObject::Kind::Number,
                         Numbers(countedValues(isPossible ? static_cast<size_t>(count) : SIZE_MAX))};
        for (size_t i = 0; i < sequence.numbers.size(); ++i) {
            sequence.numbers[i] = first + step * static_cast<double>(i);
        }
        return sequence;
    }

    void skipObjects(int count) {
        for (; count > 0; --count) {
            readObject();
        }
    }

    /// A workspace often holds compiled functions beside its data.
    void skipBytecode() {
        const auto level = goDeeper();
        readObject();
        for (size_t constants = length(); constants > 0; --constants) {
            if (const RType type = RHeader{word()}.type(); type == RType::Bytecode) {
                skipBytecode();
            } else {
                skipCompiledCall(type);
            }
        }
    }

    void skipCompiledCall(RType type) {
        const auto level = goDeeper();
        for (;; type = RHeader{word()}.type()) {
            if (type == RType::RepeatedCode) {
                word();
                return;
            }
            if (type == RType::RepeatableCode) {
                word();
                type = RHeader{word()}.type();
            }
            const bool hasAttributes = type == RType::CallWithAttributes || type == RType::PairlistWithAttributes;
            if (!hasAttributes && type != RType::Call && type != RType::Pairlist) {
                readObject();
                return;
            }
            skipObjects(hasAttributes ? 2 : 1); // The last is the tag.
            skipCompiledCall(RHeader{word()}.type());
        }
    }

    std::string_view rest_;
    const std::string& path_;
    std::string nativeEncoding_;
    Pointer other_ = std::make_shared<RObject>();
    std::vector<Pointer> references_;
    size_t values_ = 0;
    size_t objects_ = 0;
    int depth_ = 0;
};

} // namespace

const RObject& RObject::attribute(const std::string& name) const {
    static const RObject none;
    if (!attributes) {
        return none;
    }
    const auto found = std::ranges::find(attributes->tags, name);
    return found == attributes->tags.end() ? none
                                           : *attributes->items[static_cast<size_t>(found - attributes->tags.begin())];
}

RObject::Pointer readRObject(std::string_view bytes, const std::string& path) {
    return RObjectReader(bytes, path).readFile();
}

} // namespace evenhand
