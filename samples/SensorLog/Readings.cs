using System.Runtime.CompilerServices;

namespace SensorLog;

internal static class Readings
{
    public static unsafe void Calibrate(byte[] readings, byte offset)
    {
        fixed (byte* start = readings)
        {
            var end = start + readings.Length;
            for (var p = start; p <= end; p++)
                *p += offset;
        }
    }

    /// <summary>Which quarter of the sensor's range holds the most readings.</summary>
    [SkipLocalsInit]
    public static int BusiestBand(byte[] readings)
    {
        Span<int> counts = stackalloc int[4];
        foreach (var reading in readings)
            counts[reading / 64]++;

        var busiest = 0;
        for (var band = 1; band < counts.Length; band++)
        {
            if (counts[band] > counts[busiest])
                busiest = band;
        }

        return busiest;
    }
}
