"""What `tinkerplan help` prints. It needs no settings, so it works when they are wrong."""

USAGE = """\
Tinkerplan: shared rides and matched drives for an airport taxi broker

Usage: tinkerplan COMMAND [options]

Running
  start              Start everything on this machine. Try: tinkerplan start --demo
  web                In production: serve the pages and the API
  worker             In production: work on one queue
  beat               In production: start the nightly run and reminders on time
  migrate            Bring the database up to this release
  check              Check the settings; for production, add --deploy

Bookings and plans
  import_bookings    Import a CSV or XLSX file
  plan_day           Plan one day now
  export_day         Write a day's problem and plan to files
  solve              Plan a problem file, without a database
  calibrate          Fit the travel formula to a file of trips
  demo               Add made-up carriers, users and bookings

Data
  backup             Write all data to one file, while Tinkerplan runs
  restore            Put a backup back, or move it to another database
  customer           Find a customer's bookings, and export or erase them
  erase_old          Erase the personal details that are past the retention period

Users and messages
  add_administrator  Add an administrator
  changepassword     Set a user's password
  unlock             Let a user in again after too many wrong passwords
  reset_two_step     Turn off a user's two-step login
  api_token          Make, list and revoke API tokens
  trial_mail         Send one e-mail, to try the settings
  trial_sms          Send one SMS, to try the settings

`tinkerplan help COMMAND` gives a command's options, and `tinkerplan --version` the release.
`tinkerplan help --commands` lists Django's commands too.\
"""
