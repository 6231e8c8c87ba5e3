"""A small file of made-up bookings, to start from."""

from datetime import date, timedelta

ROWS = """\
reference,direction,airport,flight,flight_time,intercontinental,airport_time,name,phone,email,\
address,postcode,city,passengers,luggage,class,notes
EXAMPLE-1,to,AMS,XX101,{day} 10:15,no,,Anna Verzonnen,,anna@example.com,\
Verzonnenlaan 1,3811 AA,Amersfoort,2,8,economic,
EXAMPLE-2,to,AMS,XX901,{day} 11:05,yes,,Bram Bedacht,,bram@example.com,\
Bedachtstraat 22,3762 AA,Soest,1,4,economic,Ring twice
EXAMPLE-3,back,AMS,XX102,{day} 07:25,no,,Carla Denkbeeld,,carla@example.com,\
Denkbeeldplein 3,1211 AA,Hilversum,3,12,comfort,Child seat
EXAMPLE-4,to,BRU,,,no,{day} 14:00,Daan Fantasie,,daan@example.com,\
Fantasiekaai 4,B-2000,Antwerpen,5,20,economic,
"""


def example_file(today: date) -> str:
    return ROWS.format(day=today + timedelta(days=14))
