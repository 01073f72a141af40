# The console's parameters, with their defaults.
/**/console:
  ros__parameters:
    site: ""                # the dispatcher's site file
    encoding: ""            # the code page of files that are not Unicode, such as cp1251
    read_only: false        # never write the site file
    dispatcher: dispatcher  # its node

    handler_action: ""      # the executors' handler_action, to ask a person at each stop
    handled_robots: ""      # the robots that ask, with commas between; empty: all

    host: 127.0.0.1         # any address but loopback needs a token
    port: 8790              # 0: any that is free
    token_file: ""          # a file, since anyone on the DDS domain can read a parameter
    allow_hosts: ""         # other names of this computer, with commas between
    certificate: ""         # a PEM file, to serve HTTPS
    key: ""
