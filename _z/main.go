package main
import ("context";"fmt";"os";"strings";"syscall";"time";"runtime/pprof";"runtime"
 "github.com/nlpx-go/nlpx/bench/families";"github.com/nlpx-go/nlpx/pkg/solver")
func cpu() time.Duration { var r syscall.Rusage; syscall.Getrusage(0,&r); return time.Duration(r.Utime.Nano()+r.Stime.Nano()) }
func best(budget time.Duration, f func()) time.Duration {
 b:=time.Hour; f(); n:=1
 for s:=cpu(); cpu()-s<budget; { t:=cpu(); for range n {f()}; d:=cpu()-t; if d<2*time.Millisecond {n*=2; continue}; b=min(b,d/time.Duration(n)) }
 return b }
func main(){ runtime.GOMAXPROCS(1); os.Setenv("NLPX_CORPUS","/work/shared/corpus")
 budget:=200*time.Millisecond; prof:=func(f func()){f()}
 if p:=os.Getenv("P"); p!="" { budget=3000*time.Millisecond; prof=func(f func()){o,_:=os.Create(p); pprof.StartCPUProfile(o); f(); pprof.StopCPUProfile()} }
 for _,f:=range families.All(){ for _,s:=range []families.Size{"usual","large"}{
  name:=f.Name+"/"+string(s); if !strings.Contains(name,os.Args[2]) {continue}
  d,err:=f.Data(s); if err!=nil{panic(err)}
  if os.Args[1]=="b" { prof(func(){fmt.Println(name,best(budget,func(){families.Probe(f.Problem(d),func(*solver.NLP)error{return nil})}))}); continue}
  if os.Args[1]=="s" { prof(func(){t:=cpu(); r,err:=f.Problem(d).Solve(context.Background()); fmt.Println(name,cpu()-t,r.Status,r.Iterations,r.Objective,err)}); continue}
  families.Probe(f.Problem(d),func(p *solver.NLP)error{ e:=families.NewEvaluation(p)
   prof(func(){fmt.Println(name,best(budget,func(){e.Next()}),"n",len(p.Start),"m",len(e.Constraints),"J",len(e.Jacobian),"H",len(e.Hessian))}); return nil})
 }}}
