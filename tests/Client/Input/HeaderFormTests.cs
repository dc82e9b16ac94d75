using Xunit;

namespace DistributedCliques.Tests.Client.Input;

public sealed class HeaderFormTests
{
    [Theory]
    [InlineData("V1,V2,V3\n20,7,8\n40,8,9\n")]
    [InlineData("V1,V2,V3,V4,V5\n20,7,8,A,B\n40,8,9,B,B\n")]
    [InlineData("Column1,Column2,Column3,label\n20,7,8,A\n40,8,9,B\n")]
    [InlineData("column_1;column_2;column_3\n20;7;8\n40;8;9\n")]
    [InlineData("column0,column1,column2\n20,7,8\n40,8,9\n")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",20,7,8\n\"2\",40,8,9\n")]
    [InlineData("V1 V2 V3\n1 20 7 8\n2 40 8 9\n")]
    [InlineData("{\"0\":20,\"1\":7,\"2\":8}\n{\"0\":40,\"1\":8,\"2\":9}\n")]
    [InlineData(",0,1,2\n0,20,7,8\n1,40,8,9\n")]
    [InlineData("V1,V2,time\n7,8,20\n8,9,40\n")]
    public void Read_NumberedNames_LeaveTheChoiceToTheValues(string text) => Reading.Of(text).Is("20 7 8 / 40 8 9");

    [Theory]
    [InlineData("0,1,2\n1700000020,7,8\n", "")]
    [InlineData("0,1,2\n7,8,1700000020\n", "")]
    [InlineData("V2,V1,V3\n7,8,1700000020\n", "")]
    [InlineData("V1,V2,V3\n7,8,1700000020\n", "")]
    [InlineData("{\"0\":7,\"1\":8,\"2\":1700000020}\n", "")]
    [InlineData("t i j Ci Cj\n1 1700000020 7 8 A B\n", "")]
    [InlineData("from\tto\ttime\n5\t7\t8\t1700000020\n", "")]
    [InlineData("p q r\n5 1700000020 7 8\n", "--time p --source q --target r")]
    [InlineData("t u v\n1700000020 7 8 1\n", "")]
    [InlineData("u v t\n7 8 1700000020 1\n", "")]
    [InlineData("#separator \\x09\n#fields\tts\tuid\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\torig_pkts\tresp_pkts\n"
        + "#types\ttime\tstring\taddr\tport\taddr\tport\tcount\tcount\n1700000020.000000\tC1\t7\t4000\t8\t443\t1\t2\n#close\tnow\n", "")]
    [InlineData("#fields\tts\tuid\tid.orig_h\tid.resp_h\n1700000020\tC1\t7\t8\n", "--time ts --source id.orig_h --target id.resp_h")]
    public void Read_HeaderOverEpochTimes_FindsTheLink(string text, string flags) => Reading.Of(text, flags).Is("1700000020 7 8");

    [Theory]
    [InlineData("\"t\" \"i\" \"j\"\n\"3\" 20 7 8\n\"1\" 40 8 9\n", "20 7 8 / 40 8 9")]
    [InlineData("from to time\n4 a b 20\n9 b c 40\n", "20 a b / 40 b c")]
    [InlineData("t u v\n1 a b 5\n2 b c 5\n", "1 a b / 2 b c")]
    [InlineData("t u v\n1 7 8 5\n1 8 9 5\n", "1 7 8 / 1 8 9")]
    [InlineData("t,u,v\n1,7,8,\n2,8,9,\n", "1 7 8 / 2 8 9")]
    public void Read_OneFieldMoreThanNames_FindsTheUnnamedColumn(string text, string links) => Reading.Of(text).Is(links);

    [Fact]
    public void Read_UnquotedRowNumbersBeforeSmallTimes_AreFoundOrRefused()
    {
        string Rows(int count) =>
            "t i j\n" + string.Concat(Enumerable.Range(1, count).Select(row => $"{row} {20 * row} {row % 5} {(row + 1) % 5}\n"));

        Assert.Contains("20 1 2", Reading.Of(Rows(20)).Links);
        Assert.Contains("add --columns _,t,u,v if the first is a row name, or --columns t,u,v", Reading.Refusal(Rows(2)));
        Reading.Of(Rows(2), "--columns _,t,u,v").Is("20 1 2 / 40 2 3");
    }

    [Theory]
    [InlineData("person1,person2,from,to\nx,y,1970-01-02,1970-01-03\n", "86400..172800 x y")]
    [InlineData("id1,id2,from,to\n7,8,1700000000,1700000020\n", "1700000000..1700000020 7 8")]
    [InlineData("time,from,to,weight\n5,1700000000,1700000020,1\n", "5 1700000000 1700000020")]
    public void Read_FromAndTo_AreTimesOnlyAboveTimes(string text, string links) => Reading.Of(text).Is(links);
}
