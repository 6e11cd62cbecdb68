#include "model/field_text.hpp"
#include "model/schema.hpp"
#include "tests/support/matchers.hpp"

namespace islet::test {
namespace {

Value typed(char const* list, char const* key, char const* text) {
    return parse_value(*find_field(list_of(list).fields, key), text);
}

TEST(TypedValue, ConvertsUnitsOfTheSameQuantity) {
    EXPECT_EQ(typed("loads", "p_kw", "0.5 MW"), Value{500.0});
    EXPECT_EQ(typed("loads", "p_kw", "1500W"), Value{1.5});
    EXPECT_EQ(typed("loads", "p_kw", "2e3 kw"), Value{2000.0});
    EXPECT_EQ(typed("buses", "kv", "400 V"), Value{0.4});
    EXPECT_EQ(typed("batteries", "soc_min", "20%"), Value{0.2});
    EXPECT_EQ(typed("studies", "hours", "90 min"), Value{1.5});
    EXPECT_EQ(typed("grids", "buy_price", "80 /MWh"), Value{0.08});
}

TEST(TypedValue, RefusesOtherQuantitiesAndMilliForMega) {
    EXPECT_THAT(refusal([] { typed("loads", "p_kw", "5 kWh"); }),
                HasSubstr("'kWh' is not a unit of this field"));
    EXPECT_THAT(refusal([] { typed("loads", "p_kw", "5 mW"); }), HasSubstr("'mW'"));
    EXPECT_THAT(refusal([] { typed("loads", "p_kw", "nan"); }), HasSubstr("not a number"));
    EXPECT_THAT(refusal([] { typed("loads", "p_kw", ""); }), HasSubstr("A value is needed"));
}

TEST(TypedValue, TakesADecimalCommaOnlyWhereItIsUnambiguous) {
    EXPECT_EQ(typed("loads", "p_kw", "0,125"), Value{0.125});
    EXPECT_EQ(typed("loads", "p_kw", "12,5"), Value{12.5});
    EXPECT_THAT(refusal([] { typed("loads", "p_kw", "1,250"); }), HasSubstr("could be 1.25 or 1250"));
}

TEST(TypedValue, EmptyClearsAnOptionalFieldAndAWordNamesAProfile) {
    EXPECT_EQ(typed("lines", "rating_kva", " "), Value{});
    EXPECT_EQ(typed("loads", "profile", "homes"), Value{"homes"});
    EXPECT_EQ(parse_value(*find_field(list_of("loads").fields, "profile"), "2024 meter", {{{"2024 meter"}}}),
              Value{"2024 meter"});
}

TEST(PastedNumbers, ReadsColumnsAndRows) {
    EXPECT_THAT(parse_pasted_numbers("1\r\n2.5\r\n-3\r\n"), ElementsAre(1, 2.5, -3));
    EXPECT_THAT(parse_pasted_numbers("1\t2\t3"), ElementsAre(1, 2, 3));
    EXPECT_THAT(parse_pasted_numbers("0.1, 0.2"), ElementsAre(0.1, 0.2));
    EXPECT_THAT(parse_pasted_numbers("0,5\n1,250"), ElementsAre(0.5, 1.25));
}

TEST(PastedNumbers, RefusesGapsHeadersAndTables) {
    EXPECT_THAT(refusal([] { parse_pasted_numbers("1\n\n3"); }), HasSubstr("Value 2: It is empty"));
    EXPECT_THAT(refusal([] { parse_pasted_numbers("kW\n3"); }), HasSubstr("Value 1"));
    EXPECT_THAT(refusal([] { parse_pasted_numbers("1\t2\n3\t4"); }), HasSubstr("several columns"));
    EXPECT_THAT(refusal([] { parse_pasted_numbers("0,5\n1.250"); }), HasSubstr("thousands"));
}

} // namespace
} // namespace islet::test
